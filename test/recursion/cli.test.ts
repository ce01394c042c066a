import { expect, it } from 'vitest';
import { sandboxWithProofs, WEAK_FLAGS } from './support/files.js';

it('verify-aggregate takes the claims in their order, and in no other', () => {
  const { run } = sandboxWithProofs();
  const verify = (first: string, second: string) =>
    run(`verify-aggregate --inner-claim ${first}.claim --inner-claim=${second}.claim --proof both.proof ${WEAK_FLAGS}`);
  expect(verify('a', 'b')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(verify('b', 'a')).toMatchObject({ status: 1, stderr: expect.stringContaining('invalid proof') });
});

const A = '--inner-claim a.claim --inner-proof a.proof';

it.each([
  ['verify-aggregate --proof both.proof', 2, 'the argument --inner-claim is needed'],
  ['verify-aggregate --inner-claim - --inner-claim -', 2, 'cannot both be standard input'],
  [`aggregate ${A} --inner-claim b.claim`, 2, 'got 2 of --inner-claim and 1 of --inner-proof'],
  [`aggregate ${A} --proof a.proof`, 2, '--proof and --inner-proof number 1 name the same file'],
  ['aggregate --inner-claim a.proof --inner-proof a.claim', 1, 'a.proof: expected a claim, but this is a proof'],
  [
    `aggregate ${A} --inner-claim b.claim --inner-proof a.proof --backend wasm`,
    1,
    'b.claim and a.proof: invalid proof',
  ],
])('%s is refused, and writes nothing', (line, status, message) => {
  const { run, list } = sandboxWithProofs();
  const before = list();
  expect(run(`${line} ${WEAK_FLAGS}`)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(list()).toEqual(before);
});
