import { expect, test } from 'vitest';
import { evaluateOnCoset } from '../../src/backend/reference/transform.js';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { base, rootOfUnity } from '../../src/math/field.js';
import { hostMemoryBytes, PIECE_WORDS, stage, wipeHostMemory } from '../../src/runtime/host.js';
import * as vector from '../../src/math/packed/vector.js';
import { limbEdges, nearPowersOfTwo } from '../support/edge-values.js';

const random = (count) => seededWords(new Uint8Array(32), count, count);

/** Quicker than a deep comparison of long arrays, and it names the place. */
function expectWords(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(expected.findIndex((word, index) => word !== actual[index])).toBe(-1);
}

test.each([
  ['addEach', vector.addEach, base.add],
  ['subtractEach', vector.subtractEach, base.sub],
  ['multiplyEach', vector.multiplyEach, base.mul],
])('%s on all pairs of edge values', (_, update, operation) => {
  const edges = [...new Set([...limbEdges, ...nearPowersOfTwo])];
  const left = edges.flatMap((edge) => edges.map(() => edge));
  const right = edges.flatMap(() => edges);
  const target = BigUint64Array.from(left);
  update(target, BigUint64Array.from(right));
  expectWords(
    target,
    left.map((word, index) => operation(word, right[index])),
  );
});

test.each([0, 1, 2, 127, 128, 129, PIECE_WORDS + 3])('scaling and inverting %i words', (count) => {
  const words = random(count).map((word, index) => (index % 5 === 1 ? 0n : word));
  const [factor] = random(1);
  const after = (update) => {
    const target = words.slice();
    update(target);
    return target;
  };
  expectWords(
    after((target) => vector.scaleEach(target, factor)),
    words.map((word) => base.mul(word, factor)),
  );
  const other = words.toReversed();
  expectWords(
    after((target) => vector.addScaledEach(target, other, factor)),
    words.map((word, index) => base.add(word, base.mul(other[index], factor))),
  );
  expectWords(
    after((target) => vector.scaleByPowers(target, factor)),
    words.map((word, index) => base.mul(word, base.pow(factor, index))),
  );
  const inverses = after(vector.invertEach);
  expectWords(
    inverses.map((inverse, index) => (words[index] === 0n ? inverse + 1n : base.mul(inverse, words[index]))),
    words.map(() => 1n),
  );
});

test.each([1, 2, 32, 64, 128, 2048])('transforming blocks of %i words', (size) => {
  const words = random(PIECE_WORDS + size);
  const target = words.slice();
  vector.ntt(target, size);
  for (const at of [0, PIECE_WORDS - size, PIECE_WORDS]) {
    expectWords(target.subarray(at, at + size), evaluateOnCoset([...words.subarray(at, at + size)], size, 1n));
  }
  vector.inverseNtt(target, size);
  expectWords(target, words);
});

test('transforms of two edge values, whose butterflies reach the rare carries', () => {
  const size = 64;
  const edges = [...limbEdges, ...nearPowersOfTwo];
  const root = rootOfUnity(size);
  const powers = Array.from({ length: size }, (_, index) => base.pow(root, index));
  const blocks = Array.from({ length: 8 * edges.length }, (_, index) => ({
    constant: edges[index % edges.length],
    term: edges[(index * 37 + (index >> 3)) % edges.length],
    degree: 1 + (index % (size - 1)),
  }));
  const words = new BigUint64Array(size * blocks.length);
  blocks.forEach(({ constant, term, degree }, index) => {
    words[size * index] = constant;
    words[size * index + degree] = term;
  });
  vector.ntt(words, size);
  const expected = blocks.flatMap(({ constant, term, degree }) =>
    powers.map((_, index) => base.add(constant, base.mul(term, powers[(index * degree) % size]))),
  );
  expectWords(words, expected);
});

test.each([15, 16, 17, 18, 19])('a transform of 2^%i words agrees with Horner, and is undone', (log2Length) => {
  const words = random(2 ** log2Length);
  const values = words.slice();
  vector.ntt(values);
  for (const index of [12_345, words.length - 1]) {
    const point = base.pow(rootOfUnity(words.length), index);
    expect(values[index]).toBe(words.reduceRight((sum, word) => base.add(base.mul(sum, point), word), 0n));
  }
  vector.inverseNtt(values);
  expectWords(values, words);
});

test('wiping zeroes the host memory and lets it go', () => {
  const [{ words }] = stage(100_000);
  words.fill(7n);
  expect(hostMemoryBytes()).toBeGreaterThan(800_000);
  wipeHostMemory();
  expect(words.length).toBe(100_000);
  expect(words.every((word) => word === 0n)).toBe(true);
  expect(hostMemoryBytes()).toBe(0);

  const target = BigUint64Array.of(3n);
  vector.scaleEach(target, 5n);
  expect(target[0]).toBe(15n);
  expect(hostMemoryBytes()).toBeLessThan(800_000);
});
