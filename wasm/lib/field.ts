// The base field, one element at a time. Operands and results are canonical unless stated.
import { P } from '../generated/constants';

/** 2^64 mod p. */
export const EPSILON: u64 = 0xffff_ffff;

/** The word at `index` of an array. @inline */
export function wordAt(array: usize, index: u32): u64 {
  return load<u64>(array + (index << 3));
}

/** @inline */
export function setWord(array: usize, index: u32, value: u64): void {
  store<u64>(array + (index << 3), value);
}

/** @inline */
export function sub(a: u64, b: u64): u64 {
  return a - b + (P & (0 - u64(a < b)));
}

/** @inline */
export function add(a: u64, b: u64): u64 {
  return sub(a, P - b);
}

/** low + 2^64·high, for any two words, by 2^64 ≡ 2^32 − 1 and 2^96 ≡ −1. @inline */
export function reduce(low: u64, high: u64): u64 {
  const rest = sub(low, high >> 32);
  // The subtrahend is in (0, p]. Where `rest` is p or more, so is the difference only if nothing was borrowed.
  const sum = sub(rest, P - ((high << 32) - (high & EPSILON)));
  return select<u64>(sum - P, sum, sum >= P);
}

/** For any two words. */
export function mul(a: u64, b: u64): u64 {
  const lowest = (a & EPSILON) * (b & EPSILON);
  // Each sum is at most (2^32 − 1)² + 2^32 − 1, so no carry is lost.
  const first = (a >> 32) * (b & EPSILON) + (lowest >> 32);
  const second = (a & EPSILON) * (b >> 32) + (first & EPSILON);
  return reduce(a * b, (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32));
}

export function pow(a: u64, exponent: u64): u64 {
  let result: u64 = 1;
  for (; exponent != 0; exponent >>= 1) {
    if (exponent & 1) result = mul(result, a);
    a = mul(a, a);
  }
  return result;
}

/** 0 gives 0. */
export function inverse(a: u64): u64 {
  return pow(a, P - 2);
}
