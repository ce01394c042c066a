import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { array, bool, decode, decodeFromMemory, digest, encode, encodeToMemory, felt } from '../../src/entries/tasm.js';
import { list, option, struct, tuple, u128, u32, u64, xfelt, type Type } from '../../src/entries/tasm.js';
import { P } from '../../src/math/field.js';
import { errorOf } from '../vm/support.js';
import { anyFelt, anySample, Sample } from './samples.js';

const SEEDED = { seed: 1, numRuns: 100 };

describe('encoding', () => {
  it.each<[string, Type, unknown, number[]]>([
    ['u64, low limb first', u64, (7n << 32n) + 5n, [5, 7]],
    ['u128', u128, (4n << 96n) + (3n << 64n) + 1n, [1, 0, 3, 4]],
    ['an extension element', xfelt, [1n, 2n, 3n], [1, 2, 3]],
    ['an array, with no count', array(bool, 2), [true, false], [1, 0]],
    ['a list, with its count', list(u32), [8, 9], [2, 8, 9]],
    ['dynamic elements, each with its size', list(list(u32)), [[], [6]], [2, 1, 0, 2, 1, 6]],
    ['an option, with no size', option(list(u32)), [6], [1, 1, 6]],
    ['no value', option(option(u32)), null, [0]],
    ['a value that is no value', option(option(u32)), { some: null }, [1, 0]],
    ['a tuple, last field first', tuple(u32, list(u32), bool), [5, [6], true], [1, 2, 1, 6, 5]],
    ['a struct, likewise', struct({ a: list(u32), b: u32 }), { a: [], b: 3 }, [3, 1, 0]],
    ['empty elements', list(tuple()), [[], []], [2]],
  ])('lays out %s', (_, type, value, words) => {
    expect(encode(type, value)).toEqual(words.map(BigInt));
    expect(decode(type, words.map(BigInt))).toEqual(value);
  });

  it('gives a description its size', () => {
    const Entry = struct({ id: u32, tags: list(option(u64)), pair: tuple(bool, felt) });
    expect(Entry.staticSize).toBeUndefined();
    expect(struct({ a: array(digest, 3), b: tuple(u128, bool) }).staticSize).toBe(20);
  });

  it('round-trips through words and through memory, also across the address p - 1', () => {
    const property = fc.property(anySample, fc.constantFrom(0n, P - 9n), (sample, address) => {
      const words = encode(Sample, sample);
      expect(decode(Sample, words)).toEqual(sample);
      const ram = new Map<bigint, bigint>();
      expect(encodeToMemory(ram, address, Sample, sample)).toBe((address + BigInt(words.length)) % P);
      expect(decodeFromMemory(ram, address, Sample)).toEqual(sample);
    });
    fc.assert(property, SEEDED);
  });

  it.each<[Type, unknown, string]>([
    [struct({ a: list(u32) }), { a: [1, 987654321987] }, 'value.a[1]: expected an integer from 0 to 2^32 - 1'],
    [u64, -987654321n, 'value: expected an integer from 0 to 2^64 - 1'],
    [u128, 987654321e20, 'no safe integer'],
    [felt, P * 987654321n, 'out of range'],
    [struct({ a: bool }), { b: true }, 'value.a: expected a boolean, got undefined'],
    [array(u32, 2), [987654321], 'expected 2 elements, got 1'],
    [tuple(u32), [1, 2], 'expected 1 elements, got 2'],
    [option(u32), undefined, 'a value or null'],
    [{ staticSize: 1 }, 1, 'expected a type'],
  ])('refuses a bad value without showing it (%#)', (type, value, message) => {
    const ram = new Map();
    const error = errorOf(() => encodeToMemory(ram, 0, type, value));
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(message) });
    expect(error.message).not.toContain('987654321');
    expect(ram.size).toBe(0);
  });

  it('refuses field names whose order JavaScript would change', () => {
    expect(errorOf(() => struct({ b: u32, 1: u32 })).message).toContain('use a tuple');
  });
});

describe('decoding', () => {
  it('accepts an edited encoding only if it is the encoding of what it returns', () => {
    const word = fc.oneof(fc.bigInt(0n, 3n), anyFelt);
    const property = fc.property(anySample, fc.nat(), word, (sample, at, replacement) => {
      const words = encode(Sample, sample);
      words[at % words.length] = replacement;
      let decoded;
      try {
        decoded = decode(Sample, words);
      } catch (error) {
        return void expect(error).toMatchObject({ code: 'INVALID_FORMAT' });
      }
      expect(encode(Sample, decoded)).toEqual(words);
    });
    fc.assert(property, { ...SEEDED, numRuns: 500 });
  });

  it.each<[Type, bigint[], string]>([
    [u32, [1n, 2n], 'ends after 1 of 2 words'],
    [u64, [1n], 'end too soon'],
    [u64, [1n, 2n ** 32n], 'word 1 is not a u32'],
    [option(u32), [2n], 'neither 0 nor 1'],
    [list(felt), [P - 1n], 'end too soon'],
    [list(tuple()), [2n ** 53n], 'empty elements'],
    [struct({ a: list(u32) }), [2n, 0n], 'value.a: its size indicator, word 0, is wrong'],
  ])('names what is wrong (%#)', (type, words, message) => {
    expect(errorOf(() => decode(type, words))).toMatchObject({
      code: 'INVALID_FORMAT',
      message: expect.stringContaining(message),
    });
  });

  it('reads absent memory as zeros, within a limit that the caller can change', () => {
    const ram = new Map([[5n, 3n]]);
    expect(decodeFromMemory(ram, 5, list(u32))).toEqual([0, 0, 0]);
    expect(errorOf(() => decodeFromMemory(ram, 5, list(u32), { limits: { maxVmWords: 3 } })).code).toBe(
      'LIMIT_EXCEEDED',
    );
    expect(errorOf(() => decodeFromMemory(new Map([[0n, 2n ** 27n]]), 0, list(u32))).code).toBe('LIMIT_EXCEEDED');
  });
});
