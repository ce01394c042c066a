import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { P } from '../../src/math/field.js';
import type { ChaChaExports } from '../../src/hash/chacha.js';
import { hostExports, stage } from '../../src/runtime/host.js';

/** Range sampling, as defined on whole 64-bit draws. It removes those that it uses. */
function referenceDraw(draws: bigint[]) {
  const product = draws.shift()! * P;
  const low = BigInt.asUintN(64, product);
  if (low <= 2n ** 64n - P) return product >> 64n;
  return (product + ((draws.shift()! * P) >> 64n)) >> 64n;
}

const seedOf = (value: bigint) => Uint8Array.from({ length: 32 }, (_, at) => Number((value >> BigInt(8 * at)) & 255n));

describe('the seeded stream', () => {
  test("starts with ChaCha12's published key stream for the zero key", () => {
    const keyStream = Buffer.from('9bf49a6a0755f953811fce125f2683d50429c3bb49e074147e0089a52eae155f', 'hex');
    const draws = [0, 8, 16, 24].map((at) => keyStream.readBigUInt64LE(at));
    expect([...seededWords(seedOf(0n), 0, 2)]).toEqual([referenceDraw(draws), referenceDraw(draws)]);
  });

  test('samples the range exactly, also where the halves of a draw are equal or extreme', () => {
    const half = fc.oneof(fc.constantFrom(0, 1, 2, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1), fc.nat(2 ** 32 - 1));
    fc.assert(
      fc.property(fc.array(half, { minLength: 8, maxLength: 8 }), (limbs) => {
        const draws = [0, 2, 4, 6].map((at) => BigInt(limbs[at]) + (BigInt(limbs[at + 1]) << 32n));
        const [staged, target] = stage(4, 2);
        staged.words.set(draws);
        const used = hostExports<ChaChaExports>().sampleElements(target.address, staged.address, 2);
        expect([...target.words]).toEqual([referenceDraw(draws), referenceDraw(draws)]);
        expect(used).toBe(4 - draws.length);
      }),
      { seed: 3, numRuns: 3000 },
    );
  });

  test('goes on without a seam from one staged piece to the next', () => {
    const [key, keyStream] = stage(4, 20_000);
    key.words.fill(0n);
    hostExports<ChaChaExports>().chachaBlocks(keyStream.address, key.address, 0, 2500);
    const draws = [...keyStream.words];
    expect([...seededWords(seedOf(0n), 0, 9000)]).toEqual(Array.from({ length: 9000 }, () => referenceDraw(draws)));
  });

  test.each([
    ['a byte', 255n, 1],
    ['four bytes', 2n ** 32n - 1n, 471],
    ['31 bytes', 2n ** 248n - 1n, 1],
    ['a seed of all 0xFF, and wraps', 2n ** 256n - 1n, 300],
  ])('carries the offset through %s', (_, seed, offset) => {
    expect(seededWords(seedOf(seed), offset, 9)).toEqual(seededWords(seedOf(seed + BigInt(offset)), 0, 9));
  });

  test('gives every column other words, even from a seed of all 0xFF', () => {
    const seed = new Uint8Array(32).fill(255);
    const words = Array.from({ length: 472 }, (_, offset) => [...seededWords(seed, offset, 10)]).flat();
    expect(new Set(words).size).toBe(4720);
  });

  test('reads a seed that is part of a larger buffer, and refuses one of another length', () => {
    const bytes = Uint8Array.from({ length: 40 }, (_, at) => at);
    expect(seededWords(bytes.subarray(3, 35), 0, 4)).toEqual(seededWords(bytes.slice(3, 35), 0, 4));
    expect(() => seededWords(bytes, 0, 1)).toThrow('expected 32 bytes, got 40');
  });
});
