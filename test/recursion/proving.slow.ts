// Real proofs at weak security, through the built package.
import { spawnSync } from 'node:child_process';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { PROJECT_ROOT } from '../../scripts/bundle.js';
import { createEngine } from '../../src/entries/index.js';
import { defineChain } from '../../src/entries/recursion.js';
import { asm, felt } from '../../src/entries/tasm.js';
import { docExamples, missingPrints } from '../support/doc-examples.js';
import { sandboxWithProofs, WEAK_FLAGS } from './support/files.js';
import { readFixture } from './support/running.js';

const examples = docExamples('recursion', 'ts slow');

it('finds the examples of a chain and of an aggregate', () => {
  expect(examples.map(({ code }) => /defineChain|verifyAggregate/.exec(code)?.[0])).toEqual([
    'defineChain',
    'verifyAggregate',
  ]);
});

it.each(examples)('the example $name prints what it promises', (example) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: PROJECT_ROOT,
    input: transformSync(example.code, { loader: 'ts' }).code,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  expect(missingPrints(example, stdout), stdout).toEqual([]);
});

it('aborts a third step while it is being proven, and keeps the link', async () => {
  const chain = defineChain(
    { state: felt, step: asm`dup 0 mul divine 1 add` },
    { securityLevel: 8, log2ExpansionFactor: 1 },
  );
  const link = chain.fromBytes(readFixture('second.link'));
  const engine = await createEngine({ backend: 'wasm' });
  try {
    const secret = { individualTokens: [3] };
    const controller = new AbortController();
    const third = chain.next(engine, link, secret, {
      signal: controller.signal,
      onProgress: ({ stage }) => stage === 'main table' && controller.abort(),
    });
    await expect(third).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(chain.next(engine, link, secret, { memoryBudget: '1MiB' })).rejects.toMatchObject({
      code: 'BUDGET_TOO_SMALL',
    });
    expect(Buffer.from(chain.toBytes(link)).equals(readFixture('second.link'))).toBe(true);
  } finally {
    await engine.close();
  }
});

it('aggregates on the command line', () => {
  const { run } = sandboxWithProofs();
  const statusOf = (line: string) => run(`${line} ${WEAK_FLAGS}`).status;
  expect(run(`aggregate --inner-claim b.claim --inner-proof b.proof --backend wasm ${WEAK_FLAGS}`)).toMatchObject({
    status: 0,
    stderr: '',
  });
  const checks = ['verify', 'verify-aggregate --inner-claim b.claim', 'verify-aggregate --inner-claim a.claim'];
  expect(checks.map(statusOf)).toEqual([0, 0, 1]);
});
