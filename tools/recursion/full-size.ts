// Recursion at the default security, judged by the crate: a chain of three steps, each in a new process and under 1 GiB,
// and the aggregate of two cases of different heights. It needs Rust.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readCase, type Case } from '../conformance/case.js';
import { referenceBinary } from '../differential/support/reference.js';
import { askCrate } from '../differential/support/crate-stark.js';
import { createEngine, digestToHex } from '../../src/entries/index.js';
import { aggregate, verifyAggregate, type Statement } from '../../src/entries/recursion.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { statedHeight } from '../../src/recursion/verifier/witness.js';
import { DEFAULT_SECURITY } from '../../src/stark/parameters.js';
import { squaresChain } from './squares.js';
import { stepInNewProcess } from './step-process.js';

const BUDGET_BYTES = 2 ** 30;

/** The crate's exit status is 0 only for a proof that it accepts, and any other throws. */
function reportAccepted(name: string, statement: Statement, figures: string): void {
  const answer = askCrate('verify', statement, DEFAULT_SECURITY).trim();
  const { claim, proof } = statement;
  console.log(`${name}: 2^${statedHeight(proof)} rows, ${proof.words.length} words, ${figures}`);
  console.log(`  program ${digestToHex(claim.programDigest)}\n  the crate accepts it: ${answer}`);
}

function checkChain(folder: string): void {
  const chain = squaresChain();
  let from: string | undefined;
  for (const [index, current] of [10n, 102n, 10407n].entries()) {
    const to = join(folder, `step-${index + 1}`);
    const { seconds, peakBytes } = stepInNewProcess({ from, to, 'memory-budget': `${BUDGET_BYTES}` });
    const link = chain.fromBytes(readFileSync(to));
    assert.deepEqual([link.steps, link.initial, link.current, statedHeight(link.proof)], [index + 1, 3n, current, 18]);
    assert(peakBytes > 0 && peakBytes <= BUDGET_BYTES, `the step held ${peakBytes} bytes`);
    reportAccepted(`step ${link.steps}`, link, `${formatByteSize(peakBytes)}, ${seconds.toFixed(0)} s`);
    from = to;
  }
}

async function checkAggregate(cases: readonly Case[]): Promise<void> {
  const engine = await createEngine();
  try {
    const statements = await engine.proveAll(cases.map(({ job }) => job));
    statements.forEach((statement, index) => reportAccepted(cases[index].name, statement, 'an inner proof'));
    const started = performance.now();
    const result = await aggregate(engine, statements, { memoryBudget: '4GiB' });
    const seconds = (performance.now() - started) / 1000;
    const claims = statements.map(({ claim }) => claim);
    verifyAggregate(claims, result.proof);
    assert.throws(() => verifyAggregate(claims.toReversed(), result.proof), { code: 'INVALID_PROOF' });
    assert.equal(statedHeight(result.proof), 19);
    reportAccepted('aggregate', result, `${seconds.toFixed(0)} s`);
  } finally {
    await engine.close();
  }
}

const caseFolders = process.argv.slice(2);
if (caseFolders.length !== 2) {
  console.error('Usage: npm run recursion:full-size -- CASE CASE, where each is the folder of a conformance case');
  process.exit(2);
}
const cases = caseFolders.map((folder) => readCase(folder));
assert.notEqual(cases[0].expected.log2PaddedHeight, cases[1].expected.log2PaddedHeight, 'the cases have one height');
referenceBinary('stark');

const folder = mkdtempSync(join(tmpdir(), 'triton-recursion-'));
try {
  checkChain(folder);
} finally {
  rmSync(folder, { recursive: true });
}
await checkAggregate(cases);
console.log('All passed.');
