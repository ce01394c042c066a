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
function reduce(low: u64, high: u64): u64 {
  // The last term is at most (2^32 − 1)², so its sum with any word is below 2p.
  return add(sub(low, high >> 32), (high << 32) - (high & EPSILON));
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
