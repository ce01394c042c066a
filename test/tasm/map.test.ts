import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  array,
  asm,
  chainMap,
  decodeFromMemory,
  encode,
  encodeToMemory,
  ERROR_IDS,
  felt,
} from '../../src/entries/tasm.js';
import { fieldPointer, internalRegisters, list, map, readMemory, snippet, tuple } from '../../src/entries/tasm.js';
import { u128, u32, type Code, type Snippet, type Type, type ValueOf } from '../../src/entries/tasm.js';
import { base } from '../../src/math/field.js';
import { errorOf } from '../vm/support.js';
import { anyCoin, anyFelt, Coin } from './samples.js';
import { runOn } from './support.js';

const SEEDED = { seed: 1, numRuns: 30 };

/** Maps lists above one value of the caller's, and decodes the result. */
function mapped<In, Out>(lists: In[][], input: Type<In>, output: Type<Out>, body: Code | Snippet, callers = 0n) {
  const ram = new Map<bigint, bigint>();
  const pointers = lists.map((_, index) => 10_000n * BigInt(index));
  lists.forEach((elements, index) => encodeToMemory(ram, pointers[index], list(input), elements));
  const state = runOn([callers, ...pointers], asm`call ${chainMap(lists.length, { input, output, body })}`, ram);
  expect(state.stack).toEqual([callers, 2n ** 32n]);
  return decodeFromMemory(state.ram, state.stack[1], list(output));
}

const listsOf = <T>(element: fc.Arbitrary<T>, maxLength: number) =>
  fc.array(fc.array(element, { maxLength: 4 }), { maxLength, size: 'max' });

describe('chainMap', () => {
  it('passes static elements on the stack, above the stated registers, from the top list down', () => {
    const property = fc.property(listsOf(fc.tuple(anyFelt, anyFelt), 10), anyFelt, (lists, factor) => {
      const body = asm`dup ${internalRegisters(lists.length) + 2} mul add`;
      const expected = lists.toReversed().flatMap((pairs) => pairs.map(([a, b]) => base.add(a, base.mul(b, factor))));
      expect(mapped(lists, tuple(felt, felt), felt, body, factor)).toEqual(expected);
    });
    fc.assert(property, SEEDED);
  });

  it('passes dynamic elements as a pointer and a size', () => {
    const property = fc.property(listsOf(anyCoin, 4), anyFelt, (lists, offset) => {
      const body = asm`dup ${internalRegisters(lists.length) + 2} add pick 1 ${fieldPointer(Coin, 'amount')} ${readMemory(u128)}`;
      const sizeOf = (coin: ValueOf<typeof Coin>) => BigInt(encode(Coin, coin).length);
      const expected = lists.toReversed().flatMap((coins) => coins.map((c) => [base.add(sizeOf(c), offset), c.amount]));
      expect(mapped(lists, Coin, tuple(felt, u128), body, offset)).toEqual(expected);
    });
    fc.assert(property, SEEDED);
  });

  it('takes from no list to 15, and results of no word to 15', () => {
    const wide = Array.from({ length: 15 }, (_, index) => index);
    expect(mapped([], u32, u32, asm``)).toEqual([]);
    expect(
      mapped(
        wide.map((n) => [n]),
        u32,
        u32,
        asm``,
      ),
    ).toEqual(wide.toReversed());
    expect(mapped([[wide, wide.toReversed()]], array(u32, 15), array(u32, 15), asm``)).toEqual([
      wide,
      wide.toReversed(),
    ]);
    expect(mapped([[1, 2]], u32, tuple(), asm`pop 1`)).toEqual([[], []]);
    expect(mapped([[[], []] as const], tuple(), u32, asm`push 4`)).toEqual([4, 4]);
  });

  it('calls a snippet, or code that loops and returns early', () => {
    const roundUp = asm`dup 0 push 3 and push 0 eq skiz return addi 1 recurse`;
    expect(mapped([[0, 1, 7]], u32, u32, roundUp)).toEqual([0, 4, 8]);
    expect(mapped([[0, 1, 7]], u32, u32, snippet('round_up', roundUp))).toEqual([0, 4, 8]);
  });

  it('nests, and gives each result a page of its own, whatever that page held', () => {
    const double = map({ input: u32, output: u32, body: asm`dup 0 add` });
    const rows = map({ input: list(u32), output: felt, body: asm`pop 1 call ${double}` });
    const ram = new Map([[2n ** 33n, 5n]]);
    encodeToMemory(ram, 0, list(list(u32)), [[1, 2], [3]]);
    const state = runOn([0], asm`call ${rows}`, ram);
    const pointers = decodeFromMemory(state.ram, state.stack[0], list(felt));
    expect(pointers.map((pointer) => decodeFromMemory(state.ram, pointer, list(u32)))).toEqual([[2, 4], [6]]);
  });

  it.each<[keyof typeof ERROR_IDS, [bigint, bigint][]]>([
    ['listTooLong', [[0n, 2n ** 28n]]],
    [
      'elementSizeTooLarge',
      [
        [0n, 1n],
        [1n, 2n ** 28n],
      ],
    ],
    ['outOfPages', [[base.neg(1n), 2n ** 31n - 1n]]],
  ])('crashes with the id of %s', (check, cells) => {
    const sizes = map({ input: list(u32), output: u32, body: asm`swap 1 pop 1` });
    expect(errorOf(() => runOn([0], asm`call ${sizes}`, new Map(cells))).details.errorId).toBe(
      BigInt(ERROR_IDS[check]),
    );
  });

  it('refuses what the stack cannot reach', () => {
    const inner = { input: u32, output: u32, body: asm`` };
    expect(errorOf(() => chainMap(16, inner)).message).toBe('listCount: expected 0 to 15, got 16');
    expect(errorOf(() => map({ ...inner, output: array(u32, 16) })).message).toContain('at most 15 words, got 16');
    expect(errorOf(() => map({ ...inner, output: list(u32) })).message).toContain('got a dynamic size');
    expect(errorOf(() => map({ ...inner, body: 'nop' as never })).message).toContain('expected code made with asm');
  });
});
