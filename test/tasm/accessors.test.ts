import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { array, destructure, encode, encodeToMemory, ERROR_IDS, fieldPointer } from '../../src/entries/tasm.js';
import { fieldStartWithDistance, fieldWithSize, list, option, struct, tuple } from '../../src/entries/tasm.js';
import { u32, u64, validatedSize, type Code, type RecordType, type Type } from '../../src/entries/tasm.js';
import { P } from '../../src/math/field.js';
import { errorOf } from '../vm/support.js';
import { anySample, Sample, Wallet } from './samples.js';
import { runOn } from './support.js';

const AT = 1000n;
const BELOW = 77n;

function inMemory<Value>(type: Type<Value>, value: Value) {
  const ram = new Map<bigint, bigint>();
  encodeToMemory(ram, AT, type, value);
  return ram;
}

/** Where each field lies, from the sizes of the fields' own encodings. */
function layoutOf(type: RecordType, value: object) {
  let next = AT;
  return type.fields.toReversed().map(({ key, type: field }) => {
    const start = next;
    const pointer = field.staticSize === undefined ? start + 1n : start;
    const size = BigInt(encode(field, Reflect.get(value, key)).length);
    next = pointer + size;
    return { key, start, pointer, size, distance: next - start };
  });
}

function checkAccessors(type: RecordType, value: object) {
  const ram = inMemory(type, value);
  const layout = layoutOf(type, value);
  const after = (code: Code) => runOn([BELOW, AT], code, ram).stack;
  for (const { key, start, pointer, size, distance } of layout) {
    expect(after(fieldPointer(type, key))).toEqual([BELOW, pointer]);
    expect(after(fieldWithSize(type, key))).toEqual([BELOW, pointer, size]);
    expect(after(fieldStartWithDistance(type, key))).toEqual([BELOW, start, distance]);
  }
  expect(after(destructure(type))).toEqual([BELOW, ...layout.map(({ pointer }) => pointer)]);
  expect(after(validatedSize(type))).toEqual([BELOW, BigInt(ram.size)]);
}

describe('struct accessors', () => {
  it('agree with the layout of random values', () => {
    const property = fc.property(anySample, (sample) => {
      checkAccessors(Sample, sample);
      checkAccessors(Wallet, sample.wallet);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('work on tuples, static structs and empty ones', () => {
    checkAccessors(tuple(list(u32), u64, option(u32)), [[1, 2], 3n, 4]);
    checkAccessors(struct({ a: u64, none: tuple(), b: array(u32, 3) }), { a: 1n, none: [], b: [2, 3, 4] });
    checkAccessors(struct({}), {});
  });

  const Pair = struct({ first: list(u32), second: list(u32) });

  it.each([2n ** 28n, 2n ** 32n, 2n ** 32n + 1n, P - 1n])('crash with an id on the indicator %s', (indicator) => {
    const ram = inMemory(Pair, { first: [1], second: [2] }).set(AT, indicator);
    const idOf = (code: Code) => errorOf(() => runOn([AT], code, ram)).details.errorId;
    for (const key of ['first', 'second'] as const) {
      expect(idOf(fieldPointer(Pair, key))).toBe(BigInt(ERROR_IDS.fieldPointer));
      expect(idOf(fieldWithSize(Pair, key))).toBe(BigInt(ERROR_IDS.fieldWithSize));
      expect(idOf(fieldStartWithDistance(Pair, key))).toBe(BigInt(ERROR_IDS.fieldStart));
    }
    expect(idOf(destructure(Pair))).toBe(BigInt(ERROR_IDS.destructure));
    expect(idOf(validatedSize(Pair))).toBe(BigInt(ERROR_IDS.fieldSizeTooLarge));
  });

  it('accept the indicator 2^28 - 1', () => {
    const ram = new Map([[AT, 2n ** 28n - 1n]]);
    expect(runOn([AT], fieldPointer(Pair, 'first'), ram).stack).toEqual([AT + 2n ** 28n + 1n]);
  });

  it('refuse an unknown field, and a type that has none', () => {
    expect(errorOf(() => fieldPointer(Pair, 'third' as never)).message).toContain('["first", "second"], got "third"');
    expect(errorOf(() => destructure(list(u32) as never)).message).toContain('expected a struct or a tuple');
  });
});

describe('validatedSize', () => {
  const Deep = struct({ rows: list(option(list(u32))) });

  // The words are: the field's size, the count of rows, the row's size, the option's tag, the row's count, and 9.
  it.each<[number, bigint, keyof typeof ERROR_IDS]>([
    [0, 4n, 'fieldSizeWrong'],
    [0, 6n, 'fieldSizeWrong'],
    [1, 0n, 'fieldSizeWrong'],
    [1, 2n ** 28n, 'listTooLong'],
    [2, 2n, 'elementSizeWrong'],
    [2, 2n ** 40n, 'elementSizeTooLarge'],
    [3, 2n, 'optionTag'],
    [3, P - 1n, 'optionTag'],
    [4, 2n, 'elementSizeWrong'],
    [4, 2n ** 28n, 'listTooLong'],
  ])('catches word %i set to %s', (offset, word, check) => {
    const ram = inMemory(Deep, { rows: [[9]] }).set(AT + BigInt(offset), word);
    expect(errorOf(() => runOn([AT], validatedSize(Deep), ram)).details.errorId).toBe(BigInt(ERROR_IDS[check]));
  });
});
