import { expect, test } from 'vitest';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { referencePermutation, referenceRound } from '../../src/hash/tip5-reference.js';
import { base, P } from '../../src/math/field.js';
import { PIECE_WORDS } from '../../src/runtime/host.js';
import { absorbBlocks, hashPairs, hashRows, permutationTrace, permute } from '../../src/hash/permutation.js';
import { limbEdges, nearPowersOfTwo } from '../support/edge-values.js';

const random = (count) => seededWords(new Uint8Array(32), count, count);
const chunks = (words, size) =>
  Array.from({ length: words.length / size }, (_, i) => [...words.slice(i * size, (i + 1) * size)]);

function absorbed(state, words) {
  return chunks(words, 10).reduce((before, block) => referencePermutation([...block, ...before.slice(10)]), state);
}

function expectPermuted(state) {
  const words = BigUint64Array.from(state);
  permute(words);
  expect([...words]).toEqual(referencePermutation(state));
}

test('words whose limbs are extreme at the input of an S-box', () => {
  // The S-boxes see a word over φ = 2^32.
  const edges = [...limbEdges, ...nearPowersOfTwo].map((value) => base.mul(value, 2n ** 32n));
  for (const edge of edges) expectPermuted(Array(16).fill(edge));
});

test('every byte value in the lookup', () => {
  const fromMontgomery = base.inverse(2n ** 64n % P);
  for (let byte = 0n; byte < 256n; byte++) {
    const words = [byte * 0x0001_0101_0101_0101n, byte << 56n, byte * 0x0100_0100_0100_0100n, byte];
    expectPermuted([...words.map((word) => base.mul(word, fromMontgomery)), ...random(12)]);
  }
});

test('a trace holds the state before and after each round', () => {
  const state = random(16);
  const expected = [[...state]];
  for (let round = 0; round < 5; round++) expected.push(referenceRound(expected[round], round));
  const rounds = new BigUint64Array(96);
  permutationTrace(state, rounds);
  expect(chunks(rounds, 16)).toEqual(expected);
  expect([...state]).toEqual(expected[5]);
});

test.each([0, 1, Math.ceil(PIECE_WORDS / 10) + 1])('absorbing %i blocks', (blocks) => {
  const [state, words] = [random(16), random(10 * blocks)];
  const expected = absorbed([...state], words);
  absorbBlocks(state, words);
  expect([...state]).toEqual(expected);
});

test.each([
  [0, 3],
  [1, 1],
  [4, 1],
  [5, 9],
  [6, 10],
  [7, 11],
  [9, PIECE_WORDS / 8 + 1],
])('hashing %i rows of %i words', (rows, rowWords) => {
  const words = random(rows * rowWords);
  const padding = [1n, ...Array(9 - (rowWords % 10)).fill(0n)];
  const expected = chunks(words, rowWords).map((row) => absorbed(Array(16).fill(0n), [...row, ...padding]).slice(0, 5));
  expect(chunks(hashRows(words, rowWords), 5)).toEqual(expected);
});

test.each([0, 1, 3, 4, Math.ceil(PIECE_WORDS / 10) + 9])('hashing %i pairs', (pairs) => {
  const words = random(10 * pairs);
  const expected = chunks(words, 10).map((pair) => absorbed(Array(16).fill(1n), pair).slice(0, 5));
  expect(chunks(hashPairs(words), 5)).toEqual(expected);
});
