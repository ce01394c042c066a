import { describe, expect, test } from 'vitest';
import { digestToHex } from '../../src/formats/hex.js';
import { P } from '../../src/math/field.js';
import { recursionNonDeterminism } from '../../src/tasm/recursion.js';
import { readClaim, readProof, sha256, verdictOf, WEAK } from '../stark/support/fixtures.js';

const claim = readClaim();
const proof = readProof('weak.proof');
const length = BigInt(proof.words.length);
const claimWords = [3n, 2n, ...claim.output, 2n, 1n, ...claim.input, 8n, ...claim.programDigest];

const cells = (start: bigint, words: bigint[]) => words.map((word, at) => [(start + BigInt(at)) % P, word] as const);
const proofCells = (start: bigint) => cells(start, [length + 1n, length, ...proof.words]);

describe('recursionNonDeterminism', () => {
  test('lists the authentication paths as tasm-lib does', () => {
    const { digests, individualTokens } = recursionNonDeterminism(claim, proof, WEAK);
    // Four queries. Four trees have the full height of 12, and each of the seven foldings opens one more.
    expect(digests).toHaveLength(4 * (4 * 12 + 12 + 11 + 10 + 9 + 8 + 7 + 6));
    // From `stark recursion-input` in tools/reference: the digests in hexadecimal, joined by commas.
    expect(sha256(digests.map(digestToHex).join())).toBe(
      '9c3572b85658b9f7c6b18080901cf27068cc8b8b4b3adc2937fc7d85f4584728',
    );
    expect(individualTokens).toEqual([]);
  });

  test('puts the proof at 0 and the claim at 2^24', () => {
    const { ram } = recursionNonDeterminism(claim, proof, WEAK);
    expect([...ram]).toEqual([...proofCells(0n), ...cells(2n ** 24n, claimWords)]);
  });

  test('takes other addresses, which wrap around as they do in the VM', () => {
    const { ram } = recursionNonDeterminism(claim, proof, { ...WEAK, proofAddress: P - 5n, claimAddress: length - 3n });
    expect([...ram]).toEqual([...proofCells(P - 5n), ...cells(length - 3n, claimWords)]);
  });

  test('can leave the claim out', () => {
    expect([...recursionNonDeterminism(claim, proof, { ...WEAK, claimAddress: null }).ram]).toEqual(proofCells(0n));
  });

  test('refuses an invalid proof', () => {
    expect(verdictOf(() => recursionNonDeterminism({ ...claim, output: [] }, proof, WEAK))).toBe(
      'constraints-unsatisfied',
    );
  });

  test.each([
    [{ claimAddress: length + 1n }, 'overlap the proof'],
    [{ proofAddress: 2 ** 24 + 12 }, 'overlap the proof'],
    [{ proofAddress: P }, 'proofAddress'],
    [{ claimAddress: 1.5 }, 'claimAddress'],
    [{ proofAdress: 1 }, 'did you mean proofAddress'],
  ])('refuses %o', (options, message) => {
    expect(() => recursionNonDeterminism(claim, proof, { ...WEAK, ...options })).toThrow(message);
  });
});
