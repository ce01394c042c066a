// Two field elements side by side, as canonical words. φ is 2^32.
//
// Engines have a fast 64-bit comparison only for signed lanes, so both sides first have their top bit flipped. And
// `i64x2.mul` takes eight instructions where `extmul` takes three.
import { P } from '../generated/constants';
import { EPSILON } from './field';

const TOP_BIT: u64 = 1 << 63;

/** @inline */
export function low32(x: v128): v128 {
  return v128.and(x, i64x2.splat(EPSILON));
}

/** @inline */
export function high32(x: v128): v128 {
  return i64x2.shr_u(x, 32);
}

/** @inline */
function flip(x: v128): v128 {
  return v128.xor(x, i64x2.splat(TOP_BIT));
}

/** a − b, plus p on a borrow, given both flipped. Modulo 2^64, adding p is subtracting 2^32 − 1. @inline */
function subtractFlipped(a: v128, b: v128): v128 {
  return i64x2.sub(i64x2.sub(a, b), high32(i64x2.gt_s(b, a)));
}

/** @inline */
export function subPair(a: v128, b: v128): v128 {
  return subtractFlipped(flip(a), flip(b));
}

/** a − (p − b). The result is canonical for any a and b whose sum is below 2p, with b ≤ p. @inline */
export function addPair(a: v128, b: v128): v128 {
  return subtractFlipped(flip(a), i64x2.sub(i64x2.splat(P ^ TOP_BIT), b));
}

/** Both low halves, then both high halves: the order in which `extmul` takes them. @inline */
export function lowsFirst(x: v128): v128 {
  return i32x4.shuffle(x, x, 0, 2, 1, 3);
}

/** @inline */
export function highsFirst(x: v128): v128 {
  return i32x4.shuffle(x, x, 1, 3, 0, 2);
}

/** For any words. @inline */
export function mulPair(a: v128, b: v128): v128 {
  const x = lowsFirst(a);
  const lowest = i64x2.extmul_low_i32x4_u(x, lowsFirst(b));
  // Each sum is at most (2^32 − 1)² + 2·(2^32 − 1), so no carry is lost.
  const first = i64x2.add(i64x2.extmul_low_i32x4_u(x, highsFirst(b)), high32(lowest));
  const second = i64x2.add(i64x2.extmul_high_i32x4_u(x, highsFirst(b)), low32(first));
  const high = i64x2.add(i64x2.add(i64x2.extmul_high_i32x4_u(x, lowsFirst(b)), high32(first)), high32(second));
  const low = flip(i32x4.shuffle(lowest, i64x2.shl(second, 32), 0, 5, 2, 7));
  // 2^96 ≡ −1 and 2^64 ≡ 2^32 − 1. The last term is at most (2^32 − 1)², so the sum is below 2p.
  const lowered = i64x2.sub(low, high32(high));
  const rest = i64x2.sub(lowered, high32(i64x2.gt_s(lowered, low)));
  const term = i64x2.sub(i64x2.shl(high, 32), low32(high));
  return subtractFlipped(rest, i64x2.sub(i64x2.splat(P ^ TOP_BIT), term));
}

/** The canonical word for low + high·φ, where |low| < 2^48 and |high| < 2^48, both signed. @inline */
export function pairFromLimbs(low: v128, high: v128): v128 {
  // Adding 2^17·p and 2^16·(φ − φ) makes both limbs positive. One more φ² only raises the quotient below by 1.
  const c0 = i64x2.add(low, i64x2.splat((1 << 48) + (1 << 17)));
  const c1 = i64x2.add(high, i64x2.splat((1 << 49) - (1 << 17) - (1 << 16) + (1 << 32)));
  const wrapped = i64x2.add(c0, i64x2.shl(c1, 32));
  const quotient = high32(i64x2.add(c1, high32(c0)));
  // This takes p away once too often, unless the sum passes 2^64, which it can only do from the upper half.
  const sum = i64x2.add(wrapped, i64x2.sub(i64x2.shl(quotient, 32), quotient));
  return i64x2.sub(sum, high32(i64x2.gt_s(v128.andnot(wrapped, sum), i64x2.splat(-1))));
}

/** Stores both words, or only the first if `count` is 1. @inline */
export function storeSome(at: usize, value: v128, count: u32): void {
  if (count > 1) v128.store(at, value);
  else v128.store64_lane(at, value, 0);
}
