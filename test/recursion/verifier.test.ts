import { describe, expect, it } from 'vitest';
import { claimType, starkVerifier } from '../../src/entries/recursion.js';
import { asm, encode, encodeToMemory, inspect } from '../../src/entries/tasm.js';
import { encodeClaim } from '../../src/codec/claim.js';
import { assemble } from '../../src/isa/assembler.js';
import { extension } from '../../src/math/extension.js';
import { P } from '../../src/math/field.js';
import { blankProof } from '../../src/recursion/rehearsal.js';
import { RECURSION_ERROR_IDS } from '../../src/recursion/verifier/assertions.js';
import { CELLS, PAGES } from '../../src/recursion/verifier/memory.js';
import { keepIndexWords } from '../../src/recursion/verifier/transcript.js';
import { expandProof } from '../../src/recursion/verifier/witness.js';
import { sampleChallenges } from '../../src/stark/challenges.js';
import { sampleQueryIndices } from '../../src/stark/fri-shape.js';
import { deriveParameters, resolveSecurityOptions } from '../../src/stark/parameters.js';
import { VerifierTranscript } from '../../src/stark/transcript.js';
import { sampleCombinationWeights, sampleQuotientWeights } from '../../src/stark/weights.js';
import { complete } from '../../src/steps.js';
import type { Machine } from '../../src/vm/machine.js';
import { execute } from '../../src/vm/run.js';
import { Tally } from '../../src/vm/tally.js';
import { readClaim, readProof, WEAK } from '../stark/support/fixtures.js';
import { runOn } from '../tasm/support.js';
import { errorOf } from '../vm/support.js';
import { forge, FORGEABLE } from './support/forger.js';
import { hostQuotient, randomCells, vmQuotient } from './support/quotient.js';
import { claimOf, verdictInVm, verifierSource, withAssertionsDeleted, witnessOf } from './support/running.js';

const weak = resolveSecurityOptions(WEAK);
const statement = { claim: readClaim(), proof: readProof('weak.proof') };
const program = assemble(verifierSource(weak, 8, 24));
const witness = witnessOf(statement.claim, expandProof(statement.claim, statement.proof, weak));

describe('starkVerifier', () => {
  it.each([
    ['triton.proof', {}],
    ['weak.proof', WEAK],
  ] as const)("accepts the crate's %s, and leaves the stack and the caller's secret input alone", (name, security) => {
    const verifier = starkVerifier(security);
    const nonDeterminism = verifier.witness([{ claim: statement.claim, proof: readProof(name) }]);
    encodeToMemory(nonDeterminism.ram, 7, claimType, statement.claim);
    nonDeterminism.individualTokens.push(43n);
    const { stack } = inspect({ program: asm`push 42 push 7 call ${verifier.snippet} divine 1 halt`, nonDeterminism });
    expect([stack.length, stack[1], stack[0]]).toEqual([18, 42n, 43n]);
  });

  it('reads a claim as the crate encodes it', () => {
    expect(encode(claimType, statement.claim)).toEqual([...encodeClaim(statement.claim)]);
  });

  it('refuses what it cannot verify, and names the statement', () => {
    const verifier = starkVerifier({ ...WEAK, maxLog2PaddedHeight: 8 });
    const other = { ...statement, claim: { ...statement.claim, output: [] } };
    expect(errorOf(() => starkVerifier(WEAK).witness([statement, other]))).toMatchObject({
      code: 'INVALID_PROOF',
      details: { index: 1, reason: 'constraints-unsatisfied' },
    });
    expect(errorOf(() => verifier.witness([statement])).message).toContain('2^9, and this verifier takes 2^8 to 2^8');
    expect(errorOf(() => verifier.witness([statement], { address: -5 })).message).toMatch(/^address: /);
    expect(errorOf(() => starkVerifier({ minLog2PaddedHeight: 10, maxLog2PaddedHeight: 9 })).message).toBe(
      'maxLog2PaddedHeight: expected an integer from 10 to 28, got 9',
    );
  });
});

describe('at every height', () => {
  const source = verifierSource(FORGEABLE, 8, 24);
  const without = (...ids: number[]) =>
    withAssertionsDeleted(source, (text) => ids.some((id) => text.includes(`error_id ${id}`)));
  // No tree of 2^26 different leaves can be built here. So one forgery has true arithmetic, and another true paths.
  const arithmetic = without(RECURSION_ERROR_IDS.combination, RECURSION_ERROR_IDS.friRoot);
  const paths = without(RECURSION_ERROR_IDS.constraints);

  it.each(Array.from({ length: 17 }, (_, index) => 8 + index))('2^%i, the verifier agrees with the host', (height) => {
    // Every length of the claim's last block is among these.
    const claim = claimOf(Array(height - 8).fill(P - 1n), height % 2 ? [] : Array(20).fill(5n));
    expect(verdictInVm(arithmetic, witnessOf(claim, forge(claim, { height }).expanded))).toBe('accepted');
    expect(verdictInVm(paths, witnessOf(claim, forge(claim, { height, trueSegments: true }).expanded))).toBe(
      'accepted',
    );
  });
});

describe('memory', () => {
  it('is read before it is written only in the witness, and is written only on one page', () => {
    const [written, given] = [new Set<bigint>(), new Set<bigint>()];
    const observer = new Tally(program);
    observer.accessRam = (vm: Machine, cell: number, isRead: boolean) => {
      const address = vm.ram.addresses[cell];
      if (!isRead) written.add(address);
      else if (!written.has(address)) given.add(address);
    };
    const job = { program, publicInput: [], nonDeterminism: witness };
    const consumed = complete(execute(job, {}, observer, (vm) => ({ ...vm.consumed })));
    expect([...given].sort()).toEqual([...witness.ram.keys()].sort());
    expect(new Set(Array.from(written, (address) => address >> 32n))).toEqual(new Set([PAGES.work]));
    expect(consumed).toMatchObject({
      individualTokens: witness.individualTokens.length,
      digests: witness.digests.length,
    });
  });

  const firstRow = 100n + BigInt(encodeClaim(statement.claim).length);

  it('is not written once the first row has been read, so the rows may lie anywhere', () => {
    const accesses: string[] = [];
    const observer = new Tally(program);
    observer.accessRam = (vm: Machine, cell: number, isRead: boolean) => {
      if (!isRead || vm.ram.addresses[cell] === firstRow) accesses.push(isRead ? 'row' : 'write');
    };
    complete(execute({ program, publicInput: [], nonDeterminism: witness }, {}, observer, () => {}));
    expect(accesses.slice(accesses.indexOf('row'))).toEqual(['row', 'row']);
  });

  it.each([
    ['wrap around its end', P - 200n, 'accepted'],
    ["lie under the verifier's own cells", CELLS.combinationWeights, 'mainRoot'],
  ])('holds rows that %s', (_, start, verdict) => {
    const moved = (address: bigint) => (address < firstRow ? address + 2n ** 32n : (address - firstRow + start) % P);
    const { individualTokens } = witness;
    const nonDeterminism = {
      ...witness,
      individualTokens: individualTokens.with(0, moved(100n)).with(individualTokens.lastIndexOf(firstRow), start),
      ram: new Map(Array.from(witness.ram, ([address, word]) => [moved(address), word])),
    };
    expect(verdictInVm(program, nonDeterminism)).toBe(verdict);
  });

  it('may hold junk everywhere else', () => {
    const ram = new Map(witness.ram);
    ram.get = (address) => witness.ram.get(address) ?? (address * 0x9e3779b97f4a7c15n + 1n) % P;
    expect(verdictInVm(program, { ...witness, ram })).toBe('accepted');
  });
});

it("samples what the host's transcript samples", () => {
  const { ram } = inspect({ program, nonDeterminism: witness });
  const wordsAt = (cell: bigint, length: number) => Array.from({ length }, (_, at) => ram.get(cell + BigInt(at))!);
  const expectAt = (cell: bigint, values: readonly (readonly bigint[])[]) =>
    expect(wordsAt(cell, 3 * values.length)).toEqual(values.flat());

  const transcript = new VerifierTranscript(statement.claim, statement.proof);
  const parameters = deriveParameters(weak, transcript.receive('log2PaddedHeight').log2PaddedHeight);
  transcript.receive('merkleRoot');
  expectAt(CELLS.challenges, sampleChallenges(transcript, statement.claim));
  transcript.receive('merkleRoot');
  expectAt(CELLS.quotientWeights, sampleQuotientWeights(transcript));
  transcript.receive('merkleRoot');
  expectAt(CELLS.point, transcript.sampleScalars(1));
  for (const kind of ['MainRow', 'AuxRow', 'MainRow', 'AuxRow', 'Segments', 'Segments'] as const) {
    transcript.receive(`outOfDomain${kind}`);
  }
  const { main, aux, segments, deep } = sampleCombinationWeights(transcript);
  expectAt(CELLS.combinationWeights, [...main, ...aux, ...segments, ...deep]);
  transcript.receive('merkleRoot');
  for (let round = 0; round < parameters.friRounds; round++) {
    const half = extension.scale(transcript.sampleScalars(1)[0], (P + 1n) / 2n);
    expectAt(CELLS.friRounds[Math.log2(parameters.friLength) - round].halfChallenge, [half]);
    transcript.receive('merkleRoot');
  }
  transcript.receive('friCodeword');
  transcript.receive('friPolynomial');
  const indices = wordsAt(CELLS.indexWords, parameters.collinearityChecks).map((word) =>
    Number(word % BigInt(parameters.friLength)),
  );
  expect(indices).toEqual(sampleQueryIndices(transcript, parameters));
  expectAt(CELLS.lastPoint, transcript.sampleScalars(1));
});

it('passes over p − 1 when it samples indices, and over no other word', () => {
  const block = [P - 1n, 0n, P - 2n, P - 1n, P - 1n, 2n ** 32n - 1n, 2n ** 32n, 1n, 7n, P - 1n];
  const { stack, ram } = runOn([...block.toReversed(), 50n], keepIndexWords());
  const kept = block.filter((word) => word !== P - 1n);
  expect(stack).toEqual([50n + BigInt(kept.length)]);
  expect(kept.map((_, at) => ram.get(50n + BigInt(at)))).toEqual(kept);
});

it('sums the constraints as the host does, on random rows and under random weights', () => {
  const cells = randomCells();
  expect(vmQuotient(cells)).toEqual(hostQuotient(cells));
});

it('rehearses with a blank proof of the size of a true one', () => {
  const blank = witnessOf(statement.claim, blankProof(weak, 9));
  const sizes = ({ individualTokens, digests, ram }: typeof witness) => [
    individualTokens.length,
    digests.length,
    ram.size,
  ];
  expect(sizes(blank)).toEqual(sizes(witness));
});
