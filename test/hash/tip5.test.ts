import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { digestAt } from '../../src/hash/digest.js';
import { Sponge } from '../../src/hash/sponge.js';
import { referencePermutation } from '../../src/hash/tip5-reference.js';
import { hashPair, hashVarlen } from '../../src/hash/tip5.js';
import { P } from '../../src/math/field.js';

const felt = fc.oneof(fc.constantFrom(0n, 1n, 2n ** 32n - 1n, 2n ** 32n, P - 1n), fc.bigInt(0n, P - 1n));

function referenceAbsorb(words: bigint[]) {
  const padded = [...words, 1n];
  while (padded.length % 10 !== 0) padded.push(0n);
  let state = Array<bigint>(16).fill(0n);
  while (padded.length > 0) state = referencePermutation([...padded.splice(0, 10), ...state.slice(10)]);
  return state;
}

describe('Tip5', () => {
  test.each([0, 1, 9, 10, 11, 20, 33])('hashes %i words as the reference does', (length) => {
    const [words] = fc.sample(fc.array(felt, { minLength: length, maxLength: length }), { seed: length, numRuns: 1 });
    expect(hashVarlen(words)).toEqual(referenceAbsorb(words).slice(0, 5));
  });

  test('hashes a pair with a capacity of ones', () => {
    fc.assert(
      fc.property(fc.array(felt, { minLength: 10, maxLength: 10 }), (words) => {
        const expected = referencePermutation([...words, ...Array<bigint>(6).fill(1n)]).slice(0, 5);
        expect(hashPair(digestAt(words, 0), digestAt(words, 5))).toEqual(expected);
      }),
      { seed: 1, numRuns: 20 },
    );
  });
});

describe('the sponge', () => {
  test('starts each sample on a fresh squeeze', () => {
    const first = referenceAbsorb([7n]);
    const second = referencePermutation(first);
    const third = referencePermutation(second);
    const sponge = new Sponge();
    sponge.padAndAbsorb([7n]);

    expect(sponge.sampleScalars(4).flat()).toEqual([...first.slice(0, 10), ...second.slice(0, 2)]);
    expect(sponge.sampleIndices(2 ** 31, 3)).toEqual(third.slice(0, 3).map((word) => Number(word % 2n ** 31n)));
    expect([...sponge.squeeze()]).toEqual(referencePermutation(third).slice(0, 10));
  });

  test('passes over the word p − 1, which would favour the index 0', () => {
    const sponge = new Sponge();
    sponge.squeeze = () => BigUint64Array.of(5n, P - 1n, P - 2n, 17n);
    expect(sponge.sampleIndices(16, 4)).toEqual([5, 15, 1, 5]);
  });
});
