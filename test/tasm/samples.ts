// Types that tools/reference/src/bin/tasm.rs declares too, and random values of them.
import fc from 'fast-check';
import {
  array,
  bool,
  digest,
  felt,
  list,
  option,
  struct,
  tuple,
  u128,
  u32,
  u64,
  xfelt,
} from '../../src/entries/tasm.js';
import type { ValueOf } from '../../src/entries/tasm.js';
import { P } from '../../src/math/field.js';

export const Coin = struct({ lock: digest, state: list(felt), amount: u128 });

export const Wallet = struct({
  coins: list(Coin),
  height: u64,
  memo: option(list(u32)),
  point: xfelt,
  pair: tuple(list(bool), u32),
  keys: array(u64, 2),
});

export const Sample = struct({
  wallet: Wallet,
  rows: array(list(u32), 2),
  triple: tuple(bool, option(u64), u128),
  nested: option(option(felt)),
});

const few = <T>(element: fc.Arbitrary<T>) => fc.array(element, { maxLength: 3 });
const orNull = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | null> => fc.option(value);
const unsigned = (bits: bigint) => fc.bigInt(0n, 2n ** bits - 1n);

export const anyFelt = fc.bigInt(0n, P - 1n);
const anyU32 = unsigned(32n).map(Number);

export const anyCoin: fc.Arbitrary<ValueOf<typeof Coin>> = fc.record(
  { lock: fc.tuple(anyFelt, anyFelt, anyFelt, anyFelt, anyFelt), state: few(anyFelt), amount: unsigned(128n) },
  { noNullPrototype: true },
);

export const anyWallet: fc.Arbitrary<ValueOf<typeof Wallet>> = fc.record(
  {
    coins: few(anyCoin),
    height: unsigned(64n),
    memo: orNull(few(anyU32)),
    point: fc.tuple(anyFelt, anyFelt, anyFelt),
    pair: fc.tuple(few(fc.boolean()), anyU32),
    keys: fc.tuple(unsigned(64n), unsigned(64n)),
  },
  { noNullPrototype: true },
);

export const anySample: fc.Arbitrary<ValueOf<typeof Sample>> = fc.record(
  {
    wallet: anyWallet,
    rows: fc.tuple(few(anyU32), few(anyU32)),
    triple: fc.tuple(fc.boolean(), orNull(unsigned(64n)), unsigned(128n)),
    nested: orNull(orNull(anyFelt).map((some) => ({ some }))),
  },
  { noNullPrototype: true },
);
