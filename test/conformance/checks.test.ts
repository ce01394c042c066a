// The checks can fail, and say where. A kept proof stands in for the prover.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkAssembly } from '../../tools/conformance/assembly-vectors.js';
import { chooseByName } from '../../tools/conformance/case.js';
import { checkCase, sha256 } from '../../tools/conformance/check-case.js';
import { findChecks } from '../../tools/conformance/checks.js';
import type { Driver } from '../../tools/conformance/hosts.js';
import { checkPrimitives } from '../../tools/conformance/primitive-vectors.js';
import { digestToHex } from '../../src/formats/hex.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { readProofItems } from '../../src/stark/proof-reader.js';
import { sandbox } from '../cli/sandbox.js';

const claim = readFileSync(new URL('../fixtures/proofs/triton.claim', import.meta.url), 'utf8');
const proof = readFileSync(new URL('../fixtures/proofs/triton.proof', import.meta.url));
const roots = [...readProofItems(proofFromBytes(proof))].flatMap((item) =>
  'root' in item ? digestToHex(item.root) : [],
);
const executed = { programDigest: 'ab', output: ['1'], log2PaddedHeight: 8 };

async function problems(
  changes: object,
  rejection = (given: string) => (given === claim ? null : 'invalid'),
  stats?: object,
) {
  const ofProof = { merkleRoots: roots, proofWords: proof.length / 8 - 1, proofSha256: sha256(proof) };
  const expected = JSON.stringify({ ...executed, ...ofProof, tableHeights: { OpStack: 3 }, ...changes });
  const box = sandbox({ 'expected.json': expected, 'program.tasm': 'halt', 'triton.proof': proof });
  const driver = {
    execute: () => ({ ...executed, tableHeights: { opStack: 3 } }),
    prove: () => ({ claim, proof, stats: { recoveries: [], ...stats } }),
    leastBudget: () => 100,
    rejection,
  } as unknown as Driver;
  return (await checkCase(driver, box.path('.'), { logProgress: false, leastBudget: stats !== undefined })).problems;
}

test('a case that agrees has no problem', async () => expect(await problems({})).toEqual([]));

test.each([
  ['output: expected 2, got 1', { output: ['2'] }],
  ['height of the OpStack table', { tableHeights: { OpStack: 4 } }],
  ['aux commitment', { merkleRoots: [roots[0], 'x', 'x'] }],
  ['FRI round 1', { merkleRoots: roots.with(4, 'x') }],
  ['SHA-256', { proofSha256: 'x' }],
  ['the file gives no expected value', { proofSha256: undefined }],
])('a case fails with "%s" alone', async (problem, changes) =>
  expect(await problems(changes)).toEqual([expect.stringContaining(problem)]),
);

test('a verifier that accepts everything, or nothing, fails', async () => {
  expect(await problems({}, () => null)).toHaveLength(3);
  expect(await problems({}, () => 'no')).toEqual(["the crate's proof was rejected: no"]);
});

test('a proof under the least budget fails unless it had that budget, and used storage', async () => {
  const under = (budgetBytes: number, storageBytes: number) => problems({}, undefined, { budgetBytes, storageBytes });
  expect(await under(100, 8)).toEqual([]);
  expect(await under(100, 0)).toEqual(['the least budget needed no storage']);
  expect(await under(200, 8)).toEqual(['budget: expected 100, got 200']);
});

test('a wrong vector and an unknown section fail', () => {
  expect(checkAssembly('[{"source":"halt","outcome":"rejected"}]').problems).toEqual([
    '"halt", outcome: expected rejected, got halts',
  ]);
  expect(checkPrimitives('{"rootOfUnityByLog2Order":["1","1"],"new":[]}').problems).toHaveLength(2);
});

test('an empty folder has no checks, and a name chooses by whole steps of the path', () => {
  expect(findChecks(sandbox().path('.'))).toEqual([]);
  const all = ['a/halt', 'a/halt-2', 'b'].map((name) => ({ name }));
  expect(chooseByName(all, ['halt', 'b'])).toEqual([all[0], all[2]]);
  expect(() => chooseByName(all, ['hal'])).toThrow('no case is named "hal"');
});
