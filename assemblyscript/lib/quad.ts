// Four field elements side by side, in the form that multiplies fastest.
//
// With φ = 2^32, p = φ² − φ + 1. So φ² = φ − 1, φ³ = −1 and 1/φ = 1 − φ.
// A *quad* is 32 bytes: four low limbs, then four high limbs, each any i32. It stands for low + high·φ.
// A *wide* element is a + b·φ for two i64, which is what sums of products of limbs give.

export const QUAD_BYTES: usize = 32;

/** The low halves of the four words in two vectors. @inline */
export function lowHalves(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 0, 2, 4, 6);
}

/** @inline */
export function highHalves(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 1, 3, 5, 7);
}

/**
 * Stores the quad (a + b·φ)/φ = (a1 + b0 + a0) + (b1 − a0)·φ, for a = a0 + a1·φ and b = b0 + b1·φ. The halves a0 and
 * b0 are unsigned, a1 and b1 are signed, and b1 is below 2^31 − 2.
 *
 * A signed sum with an unsigned term has wrapped exactly if it moved the wrong way, and a comparison gives −1 for true.
 * @inline
 */
export function reduceHalves(quad: usize, a0: v128, a1: v128, b0: v128, b1: v128): void {
  const partial = i32x4.add(a1, b0);
  const low = i32x4.add(partial, a0);
  const carried = i32x4.sub(i32x4.sub(b1, i32x4.gt_s(a1, partial)), i32x4.gt_s(partial, low));
  const high = i32x4.sub(carried, a0);
  // A borrow is −φ² = 1 − φ. It leaves `high` above −2^31; and if `low` wraps on the 1, that pays for the −φ.
  const raised = i32x4.sub(low, i32x4.gt_s(high, carried));
  v128.store(quad, raised);
  v128.store(quad, i32x4.add(high, i32x4.gt_s(raised, low)), 16);
}

/** Stores the quad (a + b·φ)/φ, given a and b for the first two elements and for the last two. b < 2^63 − 2^33. @inline */
export function reduceWide(quad: usize, a: v128, aRest: v128, b: v128, bRest: v128): void {
  reduceHalves(quad, lowHalves(a, aRest), highHalves(a, aRest), lowHalves(b, bRest), highHalves(b, bRest));
}

/** Stores the quad x/φ, for the four words x at `words`. @inline */
export function quadFromWords(quad: usize, words: usize): void {
  const first = v128.load(words);
  const rest = v128.load(words, 16);
  const high = highHalves(first, rest);
  reduceHalves(quad, lowHalves(first, rest), high, i32x4.splat(0), i32x4.shr_u(high, 31));
}

/** Stores the quad's four canonical words. It is overwritten on the way. @inline */
export function quadToWords(words: usize, quad: usize): void {
  makeCanonical(quad);
  const low = v128.load(quad);
  const high = v128.load(quad, 16);
  v128.store(words, i32x4.shuffle(low, high, 0, 4, 1, 5));
  v128.store(words, i32x4.shuffle(low, high, 2, 6, 3, 7), 16);
}

/** Turns a quad into the unsigned halves of its canonical words, in place. @inline */
export function makeCanonical(quad: usize): void {
  const low = v128.load(quad);
  const high = v128.load(quad, 16);
  const borrow = i32x4.shr_u(low, 31);
  // The quad is above −p, so adding p = 2^64 − φ + 1 once is enough. If the low half wraps, that pays for the −φ.
  const negative = i32x4.gt_s(borrow, high);
  const raised = i32x4.sub(low, negative);
  v128.store(quad, raised);
  v128.store(quad, i32x4.add(i32x4.sub(high, borrow), v128.andnot(negative, i32x4.eq(raised, i32x4.splat(0)))), 16);
}

/** Stores the quad x·φ² = −(x0 + x1) + x0·φ. @inline */
export function rotate(target: usize, x: usize): void {
  const x0 = v128.load(x);
  const x1 = v128.load(x, 16);
  const low = i32x4.sub(i32x4.splat(0), i32x4.add(x0, x1));
  // The carry out of the low limb is [low ≤ −x1 − 1] − [x0 > 0]. Its sign is not that of x0, so the high limb holds.
  const carry = i32x4.sub(i32x4.gt_s(low, i32x4.sub(i32x4.splat(-1), x1)), i32x4.gt_s(i32x4.splat(1), x0));
  v128.store(target, low);
  v128.store(target, i32x4.add(x0, carry), 16);
}

/** a·x − b·y for the first two elements; it always fits an i64. @inline */
export function crossFirst(a: v128, x: v128, b: v128, y: v128): v128 {
  return i64x2.sub(i64x2.extmul_low_i32x4_s(a, x), i64x2.extmul_low_i32x4_s(b, y));
}

/** @inline */
export function crossRest(a: v128, x: v128, b: v128, y: v128): v128 {
  return i64x2.sub(i64x2.extmul_high_i32x4_s(a, x), i64x2.extmul_high_i32x4_s(b, y));
}
