// Real proofs at weak security, through the built package.
import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { PROJECT_ROOT } from '../../tools/build/bundle.js';
import { createEngine } from '../../src/entries/index.js';
import { defineChain } from '../../src/entries/recursion.js';
import { asm, felt } from '../../src/entries/tasm.js';
import { docExamples, missingPrints, withoutTypes, type DocExample } from '../support/doc-examples.js';
import { sandboxWithProofs, WEAK_FLAGS } from './support/files.js';
import { readFixture, runningEngine } from './support/running.js';

const [chainExample, aggregateExample, ...otherExamples] = docExamples('recursion', 'ts slow');
const chain = defineChain(
  { state: felt, step: asm`dup 0 mul divine 1 add` },
  { securityLevel: 8, log2ExpansionFactor: 1 },
);

/** Runs an example in a process of its own, and gives the last line that it prints. */
async function runExample(example: DocExample, epilogue = '') {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: PROJECT_ROOT,
    input: await withoutTypes(example.code + epilogue),
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  expect(missingPrints(example, stdout)).toEqual([]);
  return stdout.trimEnd().split('\n').at(-1)!;
}

it("proves the two steps of the manual's chain, and runs a third from their checkpoint", async () => {
  const checkpoint = await runExample(
    chainExample,
    `console.log(Buffer.from(chain.toBytes(second)).toString('base64'));`,
  );
  const { engine, proven } = runningEngine();
  await chain.next(engine, chain.fromBytes(Buffer.from(checkpoint, 'base64')), { individualTokens: [3] });
  expect(proven).toMatchObject([{ output: [3n, 3n, 10407n], log2PaddedHeight: 16 }]);
});

it("proves the manual's aggregate, which is its last slow example", async () => {
  expect(await runExample(aggregateExample)).toBe('true 2n');
  expect(otherExamples).toEqual([]);
});

it('aborts a third step while it is being proven, and keeps the link', async () => {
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
