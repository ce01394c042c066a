// Every forgery here fails one check alone: the VM crashes there, and accepts once that assertion is deleted.
import { describe, expect, it } from 'vitest';
import { encodeClaim } from '../../src/codec/claim.js';
import { assemble } from '../../src/isa/assembler.js';
import type { XFelt } from '../../src/math/extension.js';
import { P } from '../../src/math/field.js';
import { PAGES } from '../../src/recursion/verifier/memory.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { verdictOf } from '../stark/support/fixtures.js';
import { forge, FORGEABLE, type Cheat } from './support/forger.js';
import {
  claimOf,
  outcomeOf,
  verdictInVm,
  verifierSource,
  withAssertionsDeleted,
  witnessOf,
} from './support/running.js';

const source = verifierSource(FORGEABLE, 8);
const program = assemble(source);
const claim = claimOf([1n, 2n], [3n, 4n, 5n]);
const plain = forge(claim);

const UNITS: XFelt[] = [
  [1n, 0n, 0n],
  [0n, 1n, 0n],
  [0n, 0n, 1n],
];
type Row = [name: string, check: string, hostReason: string, cheat: Cheat];
const inEachWord = (key: keyof Cheat, check: string, reason: string) =>
  UNITS.map((unit, word): Row => [`${key} in word ${word}`, check, reason, { [key]: unit }]);

const CHEATS: Row[] = [
  ...inEachWord('quotientError', 'constraints', 'constraints-unsatisfied'),
  ['another main table', 'mainRoot', 'root-mismatch', { wrongRoot: 'mainRows' }],
  ['another aux table', 'auxRoot', 'root-mismatch', { wrongRoot: 'auxRows' }],
  ['another quotient', 'quotientRoot', 'root-mismatch', { wrongRoot: 'quotientRows' }],
  ['a first codeword that is not the combination', 'combination', 'root-mismatch', { wrongFirstCodeword: 'queried' }],
  ['other opposites in round 0', 'friRoot', 'root-mismatch', { wrongFirstCodeword: 'opposite' }],
  ...[1, 2, 3, 4, 5, 6].map((round): Row => [
    `another codeword ${round}`,
    'friRoot',
    'root-mismatch',
    { wrongRoot: round },
  ]),
  ['another last codeword', 'lastCodewordRoot', 'last-codeword-root', { wrongRoot: 7 }],
  ['one coefficient too many', 'lastPolynomialDegree', 'last-polynomial-degree', { coefficients: 5 }],
  ['a leading zero', 'lastPolynomialLeadingZero', 'trailing-zero-coefficient', { coefficients: 3, leadingZeros: 1 }],
  ...inEachWord('polynomialError', 'lastPolynomialMismatch', 'last-polynomial-mismatch'),
  ...inEachWord('foldingError', 'folding', 'folding-mismatch'),
  ['a proof of a height that the verifier lacks', 'height', 'accepted', { height: 9 }],
];

describe('each assertion of the verifier', () => {
  const mutants = new Map<number, ReturnType<typeof assemble>>();
  function expectOnlyGuard(check: string, witness: ReturnType<typeof witnessOf>, without = 'accepted') {
    const { verdict, line } = outcomeOf(program, witness);
    expect(verdict).toBe(check);
    if (!mutants.has(line!))
      mutants.set(
        line!,
        withAssertionsDeleted(source, (_, at) => at === line),
      );
    expect(verdictInVm(mutants.get(line!)!, witness)).toBe(without);
  }

  it('passes a forgery without a cheat, as the host does', () => {
    expect(verdictOf(() => verifyProof(claim, plain.proof, FORGEABLE))).toBe('accepted');
    expect(verdictInVm(program, witnessOf(claim, plain.expanded))).toBe('accepted');
  });

  it.each(CHEATS)('stops %s', (_, check, hostReason, cheat) => {
    const { proof, expanded } = forge(claim, cheat);
    expect(verdictOf(() => verifyProof(claim, proof, FORGEABLE))).toBe(hostReason);
    expectOnlyGuard(check, witnessOf(claim, expanded));
  });

  it('stops a claim of another version', () => {
    const older = { ...claim, version: 7 };
    expectOnlyGuard('claimVersion', witnessOf(older, forge(older).expanded));
  });

  it.each([0, 5])('stops a claim whose size indicator at word %i is wrong', (word) => {
    const absorbedClaim = encodeClaim(claim).with(word, 9n);
    expectOnlyGuard('claimSizeWrong', witnessOf(absorbedClaim, forge(claim, { absorbedClaim }).expanded));
  });

  it('stops a claim that could reach what the verifier writes', () => {
    const gap = PAGES.gap * 2n ** 32n;
    expectOnlyGuard('claimAddress', witnessOf(claim, plain.expanded, gap));
    expect(verdictInVm(program, witnessOf(claim, plain.expanded, gap - 1n))).toBe('accepted');
  });

  it('stops a list of 2^28 words', () => {
    expectOnlyGuard('claimTooLong', witnessOf([2n ** 28n + 1n, 2n ** 28n], plain.expanded), 'claimSizeWrong');
  });

  it('has been deleted by a test above, and a verifier of all heights has no others', () => {
    const lines = Array.from(program.errorIds.keys(), (address) => program.sourceLines![address]);
    expect([...mutants.keys()].sort()).toEqual(lines.sort());
    const assertions = (text: string) => text.match(/(?<=\s)assert(_vector)?\s/g)!.length;
    expect([assertions(source), assertions(verifierSource(FORGEABLE, 8, 24))]).toEqual([lines.length, lines.length]);
  });
});

describe('the verifier', () => {
  it.each([
    [true, false],
    [false, true],
  ])('folds every query: %s, %s', (...lucky) => {
    expect(verdictInVm(program, witnessOf(claim, forge(claim, { lucky }).expanded))).toBe('folding');
  });

  it.each([2, 3])('takes a last polynomial of %i coefficients, where 4 are allowed', (coefficients) => {
    expect(verdictInVm(program, witnessOf(claim, forge(claim, { coefficients }).expanded))).toBe('accepted');
  });

  it.each([
    [0n, 'lastPolynomialMismatch'],
    [5n, 'lastPolynomialDegree'],
    [2n ** 32n, 'FailedU32Conversion'],
    [P - 1n, 'FailedU32Conversion'],
  ])('refuses a stated count of %i coefficients', (count, verdict) => {
    const witness = witnessOf(claim, plain.expanded);
    const at = plain.expanded.messages.reduce((sum, { length }) => sum + length, 2);
    expect(witness.individualTokens.splice(at, 1, count)).toEqual([4n]);
    expect(verdictInVm(program, witness)).toBe(verdict);
  });

  it.each([0n, 7n, 9n, 2n ** 32n + 8n, P - 1n])('refuses a stated height of %i', (height) => {
    const witness = witnessOf(claim, plain.expanded);
    witness.individualTokens[1] = height;
    expect(verdictInVm(program, witness)).toBe('height');
  });

  it.each([2n ** 32n, P - 1n])('refuses a claim with a list of %i words', (count) => {
    const words = [(count + 1n) % P, count];
    expect(verdictInVm(program, witnessOf(words, plain.expanded))).toBe('FailedU32Conversion');
  });

  it('refuses a claim that wraps around the end of memory', () => {
    const witness = witnessOf(claim, plain.expanded);
    witness.individualTokens[0] = P - 1n;
    expect(verdictInVm(program, witness)).toBe('claimAddress');
  });

  it.each([
    ['program', { ...claim, programDigest: [11n, 12n, 13n, 14n, 16n] as const }],
    ['input', { ...claim, input: [1n, 3n] }],
    ['output', { ...claim, output: [3n, 4n] }],
    ['split of input and output', { ...claim, input: [2n], output: [3n, 4n, 5n, 1n] }],
  ])('binds the %s in the transcript, and in the evaluation arguments', (_, other) => {
    for (const cheat of [{ absorbedClaim: encodeClaim(other) }, { evaluatedClaim: other }]) {
      expect(verdictInVm(program, witnessOf(claim, forge(claim, cheat).expanded))).toBe('constraints');
    }
  });
});
