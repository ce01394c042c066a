// No proof is made here. Runs are real; the inner proofs are forged, and the aggregate is the stored one.
import { describe, expect, it } from 'vitest';
import { proofFromBytes, type Progress } from '../../src/entries/index.js';
import { aggregate, verifyAggregate } from '../../src/entries/recursion.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import { assemble } from '../../src/isa/assembler.js';
import { aggregateOutput, aggregateSource, aggregateWitness } from '../../src/recursion/aggregate-program.js';
import { CELLS } from '../../src/recursion/verifier/memory.js';
import { expandProof } from '../../src/recursion/verifier/witness.js';
import { errorOf } from '../vm/support.js';
import { a, b } from './support/files.js';
import { forge, FORGEABLE } from './support/forger.js';
import { claimOf, readFixture, runningEngine, verdictInVm } from './support/running.js';

const c = forge(claimOf([], []));
const stored = proofFromBytes(readFixture('aggregate.proof'));

describe('aggregate', () => {
  it('takes two proofs in the first run and one more in the next, under one progress fraction', async () => {
    const { engine, proven } = runningEngine(stored);
    const progress: Progress[] = [];
    const { claim } = await aggregate(engine, [a, b, c], { ...FORGEABLE, onProgress: (it) => progress.push(it) });
    expect(proven.map(({ output }) => output)).toEqual([aggregateOutput([a.claim, b.claim]), claim.output]);
    expect(claim.output).toEqual(aggregateOutput([a.claim, b.claim, c.claim]));
    expect(proven.map(({ log2PaddedHeight }) => log2PaddedHeight)).toEqual([17, 17]);
    expect(progress.map(({ job, fraction }) => `${job} ${fraction}`)).toEqual(['0 0', '0 0.5', '1 0.5', '1 1']);
  });

  it('takes a single proof', async () => {
    const { claim } = await aggregate(runningEngine().engine, [c], FORGEABLE);
    expect(claim.output).toEqual(aggregateOutput([c.claim]));
  });

  it.each([
    ['INVALID_PROOF', /^statements\[2\]: invalid proof/, [a, b, { ...c, proof: a.proof }]],
    ['LIMIT_EXCEEDED', /^statements\[1\]: .* 2\^7, /, [a, forge(c.claim, { height: 7 })]],
    ['INVALID_ARGUMENT', /^statements\[1\]: proof: expected/, [a, { claim: b.claim }]],
    ['INVALID_ARGUMENT', /^statements\[0\]: claim: expected/, [null]],
    ['INVALID_ARGUMENT', /one or more, got an empty one/, []],
  ])('gives %s before any run: %s', async (code, message, statements) => {
    const { engine, proven } = runningEngine();
    await expect(aggregate(engine, statements as never, FORGEABLE)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect(proven).toEqual([]);
  });
});

describe('verifyAggregate', () => {
  it('accepts the claims of the stored aggregate', () => {
    expect(verifyAggregate([a.claim, b.claim], stored, FORGEABLE)).toBe(true);
  });

  it.each([
    ['swapped claims', [b.claim, a.claim]],
    ['one claim less', [a.claim]],
    ['one claim more', [a.claim, b.claim, b.claim]],
    ['a word moved from input to output', [claimOf([2n], [3n, 1n]), b.claim]],
    ['another version', [{ ...a.claim, version: 7 }, b.claim]],
  ])('refuses %s', (_, claims) => {
    expect(errorOf(() => verifyAggregate(claims, stored, FORGEABLE)).code).toBe('INVALID_PROOF');
  });

  it('refuses no claims, a plain proof, and other security options', () => {
    expect(errorOf(() => verifyAggregate([], stored, FORGEABLE)).code).toBe('INVALID_ARGUMENT');
    expect(errorOf(() => verifyAggregate([a.claim], a.proof, FORGEABLE)).code).toBe('INVALID_PROOF');
    expect(errorOf(() => verifyAggregate([a.claim, b.claim], stored)).code).toBe('INVALID_PROOF');
  });
});

describe("an aggregate's program", () => {
  const program = assemble(aggregateSource(FORGEABLE));
  const pair = (claim = a.claim, { expanded } = a) => ({ claim, proof: expanded });

  it('takes nothing from a good proof into the bad one after it', () => {
    const bad = forge(a.claim, { foldingError: [0n, 0n, 1n] });
    expect(verdictInVm(program, aggregateWitness([pair(), pair()]))).toBe('accepted');
    expect(verdictInVm(program, aggregateWitness([pair(), pair(a.claim, bad)]))).toBe('folding');
    expect(verdictInVm(program, aggregateWitness([pair(), pair(c.claim, a)]))).toBe('constraints');
  });

  it('crashes on swapped claims, on no proofs, and on a claim where the verifier writes', () => {
    expect(verdictInVm(program, aggregateWitness([pair(a.claim, b), pair(b.claim, a)]))).toBe('constraints');
    expect(verdictInVm(program, aggregateWitness([]))).toBe('EmptySecretInput');
    expect(verdictInVm(program, toNonDeterminism({ individualTokens: [0, CELLS.main] }))).toBe('claimAddress');
  });

  it('goes on only from what an earlier run of itself put out', async () => {
    const { claim } = await aggregate(runningEngine().engine, [a, b], FORGEABLE);
    const proof = expandProof(claim, stored, FORGEABLE);
    const after = (output: readonly bigint[], given = proof) =>
      verdictInVm(program, aggregateWitness([pair()], { claim: { ...claim, output }, proof: given }));
    expect(after(claim.output)).toBe('accepted');
    expect(after(claim.output.with(0, 3n))).toBe('constraints');
    expect(after(claim.output.with(5, 0n))).toBe('constraints');
    expect(after(claim.output, forge(claimOf([], [...claim.output])).expanded)).toBe('constraints');
  });
});
