// The Tip5 permutation on four states side by side. See quad.ts for φ, quads and wide elements.
import { LOOKUP_WORDS, ROUNDS, STATE_WORDS } from '../generated/constants';
import { INPUT_EXPONENT, mixLimbs, ROUND_PIVOTS, WORD_BYTES } from '../generated/mds';
import { high32, low32 } from './pair';
import {
  crossFirst,
  crossRest,
  highHalves,
  lowHalves,
  makeCanonical,
  QUAD_BYTES,
  quadToWords,
  reduceHalves,
  reduceWide,
  rotate,
} from './quad';

/** Between rounds each word is wide, and below 2^61 in both parts: a for the four states, then b. */
export const STATE: usize = memory.data(STATE_WORDS * WORD_BYTES, 64);
const STATE_END: usize = STATE + STATE_WORDS * WORD_BYTES;
const POWER_WORDS: usize = STATE + LOOKUP_WORDS * WORD_BYTES;

/** In a round, each word's place holds the quads x and x·φ², and its power so far lies this far beside it. */
const POWERS: usize = memory.data(STATE_WORDS * WORD_BYTES, 64);
const BESIDE: usize = POWERS - STATE;

/** The linear layer takes a word's limbs under this exponent field, with 2^31 added to one and 2^32 to the other. */
const EXPONENT: u64 = INPUT_EXPONENT << 52;

/** Sets a word of the first two states, and of the last two. @inline */
export function setStateWord(word: u32, first: v128, rest: v128): void {
  const at = STATE + word * WORD_BYTES;
  v128.store(at, low32(first));
  v128.store(at, low32(rest), 16);
  v128.store(at, high32(first), 32);
  v128.store(at, high32(rest), 48);
}

/** Returns the address of a word's four canonical values, which last until the next call. */
export function stateWord(word: u32): usize {
  const at = STATE + word * WORD_BYTES;
  const b = v128.load(at, 32);
  const bRest = v128.load(at, 48);
  // (a + b·φ)·φ = −b + (a + b)·φ
  reduceWide(POWERS, i64x2.neg(b), i64x2.neg(bRest), i64x2.add(v128.load(at), b), i64x2.add(v128.load(at, 16), bRest));
  quadToWords(POWERS, POWERS);
  return POWERS;
}

/** Stores x²/φ² = ((x0² + 2·x0·x1) + (x1² − x0²)·φ)/φ. @inline */
function square(target: usize, x: usize): void {
  const x0 = v128.load(x);
  const x1 = v128.load(x, 16);
  const low = i64x2.extmul_low_i32x4_s(x0, x0);
  const lowRest = i64x2.extmul_high_i32x4_s(x0, x0);
  const mixed = i64x2.extmul_low_i32x4_s(x0, x1);
  const mixedRest = i64x2.extmul_high_i32x4_s(x0, x1);
  const a = i64x2.add(i64x2.add(low, mixed), mixed);
  const aRest = i64x2.add(i64x2.add(lowRest, mixedRest), mixedRest);
  const b = i64x2.sub(i64x2.extmul_low_i32x4_s(x1, x1), low);
  const bRest = i64x2.sub(i64x2.extmul_high_i32x4_s(x1, x1), lowRest);
  const a1 = highHalves(a, aRest);
  // With limbs of one sign, a is in [0, 3·2^62], and has wrapped if it looks negative. Otherwise |a| ≤ 2^62.
  const wrapped = i32x4.shr_u(v128.andnot(a1, v128.xor(x0, x1)), 31);
  reduceHalves(target, lowHalves(a, aRest), a1, lowHalves(b, bRest), i32x4.add(highHalves(b, bRest), wrapped));
}

/**
 * Turns y, the square of x, into y·x/φ², as y·x/φ = y1·x − y0·x·φ².
 *
 * The bound of `reduceWide` could fail only if all limbs of x and y were within 8 of ±2^31. But such an x is
 * 2^31·(±1 ± φ) plus little, and then the low limb of y is close to −2^30.
 * @inline
 */
function cube(at: usize): void {
  const y0 = v128.load(at, BESIDE);
  const y1 = v128.load(at, BESIDE + 16);
  const x0 = v128.load(at);
  const x1 = v128.load(at, 16);
  const w0 = v128.load(at, 32);
  const w1 = v128.load(at, 48);
  reduceWide(
    at + BESIDE,
    crossFirst(y1, x0, y0, w0),
    crossRest(y1, x0, y0, w0),
    crossFirst(y1, x1, y0, w1),
    crossRest(y1, x1, y0, w1),
  );
}

/** Hands the linear layer a + b·φ = (a0 − b1) + (a1 + b0 + b1)·φ. Flipping the top bits adds 2^31 to a1 and b1. @inline */
function storeLimbs(at: usize, a: v128, b: v128): void {
  const a1 = high32(v128.xor(a, i64x2.splat(1 << 63)));
  const b1 = high32(v128.xor(b, i64x2.splat(1 << 63)));
  const a0 = i32x4.shuffle(a, i64x2.splat(EXPONENT + (1 << 32)), 0, 5, 2, 7);
  const b0 = i32x4.shuffle(b, i64x2.splat(EXPONENT), 0, 5, 2, 7);
  v128.store(at, i64x2.sub(a0, b1));
  v128.store(at, i64x2.add(i64x2.add(b0, a1), b1), 32);
}

/** Like `cube`, but the product stays unreduced. @inline */
function seventhPower(at: usize): void {
  const y0 = v128.load(at, BESIDE);
  const y1 = v128.load(at, BESIDE + 16);
  const x0 = v128.load(at);
  const x1 = v128.load(at, 16);
  const w0 = v128.load(at, 32);
  const w1 = v128.load(at, 48);
  storeLimbs(at, crossFirst(y1, x0, y0, w0), crossFirst(y1, x1, y0, w1));
  storeLimbs(at + 16, crossRest(y1, x0, y0, w0), crossRest(y1, x1, y0, w1));
}

/** t³ modulo 257, but not reduced, for lanes from 1 to 256. It gives 0 for 256, whose cube is 256. @inline */
function cubeLanes(t: v128): v128 {
  const square = i16x8.mul(t, t);
  const rest = i16x8.sub(v128.and(square, i16x8.splat(0xff)), i16x8.shr_u(square, 8));
  return i16x8.mul(i16x8.min_u(rest, i16x8.add(rest, i16x8.splat(257))), t);
}

/** The lookup, (byte + 1)³ − 1 modulo 257, by arithmetic: no address depends on a secret. @inline */
function lookUp(bytes: v128): v128 {
  const mask = i16x8.splat(0xff);
  const even = cubeLanes(i16x8.add(v128.and(bytes, mask), i16x8.splat(1)));
  const odd = cubeLanes(i16x8.add(i16x8.shr_u(bytes, 8), i16x8.splat(1)));
  const low = v128.or(v128.and(even, mask), i16x8.shl(odd, 8));
  const high = v128.or(i16x8.shr_u(even, 8), v128.andnot(odd, mask));
  // The cube is low − high, plus 257 if that is negative. In a byte, that 257 and the −1 cancel.
  return i8x16.add(i8x16.sub(low, high), i8x16.ge_u(low, high));
}

/** The lookup takes the bytes of a word's Montgomery form, x·φ² = −x/φ. @inline */
function beforeLookup(at: usize): void {
  const zero = i64x2.splat(0);
  reduceWide(
    at,
    i64x2.sub(zero, v128.load(at)),
    i64x2.sub(zero, v128.load(at, 16)),
    i64x2.sub(zero, v128.load(at, 32)),
    i64x2.sub(zero, v128.load(at, 48)),
  );
  makeCanonical(at);
}

/** Hands the linear layer (low + high·φ)/φ² + p = (high + 1) + (φ − 1 − low − high)·φ. @inline */
function afterLookup(at: usize, low: v128, high: v128): void {
  v128.store(at, i64x2.add(i64x2.splat(EXPONENT + (1 << 31) + 1), high));
  v128.store(at, i64x2.sub(i64x2.sub(i64x2.splat(EXPONENT + (2 << 32) - 1), high), low), 32);
}

/** Tip5's lookup, on the state's words from the address `first` up to those that take the seventh power. */
export function lookUpWords(first: usize): void {
  let at = first;
  do beforeLookup(at);
  while ((at += WORD_BYTES) < POWER_WORDS);
  at = first;
  do {
    const low = lookUp(v128.load(at));
    const high = lookUp(v128.load(at, 16));
    const zero = i32x4.splat(0);
    afterLookup(at, i32x4.shuffle(low, zero, 0, 4, 1, 5), i32x4.shuffle(high, zero, 0, 4, 1, 5));
    afterLookup(at + 16, i32x4.shuffle(low, zero, 2, 6, 3, 7), i32x4.shuffle(high, zero, 2, 6, 3, 7));
  } while ((at += WORD_BYTES) < POWER_WORDS);
}

/**
 * Each step runs over all words before the next, so that the processor overlaps their chains of instructions.
 * The first quad is x/φ, and the four products bring φ^−11 more, so the power comes out as x^7/φ^18 = x^7.
 */
export function raiseWords(end: usize): void {
  let at = POWER_WORDS;
  do {
    reduceWide(at, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
    rotate(at + QUAD_BYTES, at);
  } while ((at += WORD_BYTES) < end);
  at = POWER_WORDS;
  do square(at + BESIDE, at);
  while ((at += WORD_BYTES) < end);
  at = POWER_WORDS;
  do cube(at);
  while ((at += WORD_BYTES) < end);
  at = POWER_WORDS;
  do square(at + BESIDE, at + BESIDE);
  while ((at += WORD_BYTES) < end);
  at = POWER_WORDS;
  do seventhPower(at);
  while ((at += WORD_BYTES) < end);
}

export function round(index: u32): void {
  lookUpWords(STATE);
  raiseWords(STATE_END);
  const pivots = ROUND_PIVOTS + index * 2 * STATE_WORDS * 16;
  mixLimbs(STATE, pivots);
  mixLimbs(STATE + 16, pivots);
  mixLimbs(STATE + 32, pivots + STATE_WORDS * 16);
  mixLimbs(STATE + 48, pivots + STATE_WORDS * 16);
}

export function permute(): void {
  for (let index: u32 = 0; index < ROUNDS; index++) round(index);
}
