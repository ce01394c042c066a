// The Tip5 permutation on four states side by side.
import { LOOKUP, LOOKUP_WORDS, ROUNDS, STATE_WORDS } from '../generated/constants';
import { INPUT_EXPONENT, mixLimbs, ROUND_PIVOTS, WORD_BYTES } from '../generated/mds';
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

/** Each word is wide, and below 2^61 in both parts: a for the four states, then b. */
const STATE: usize = memory.data(STATE_WORDS * WORD_BYTES, 64);
const STATE_END: usize = STATE + STATE_WORDS * WORD_BYTES;
const POWER_WORDS: usize = STATE + LOOKUP_WORDS * WORD_BYTES;

/** Beside each word, at this distance, lies a quad for its power so far. */
const SCRATCH: usize = memory.data(STATE_WORDS * WORD_BYTES, 64);
const BESIDE: usize = SCRATCH - STATE;

const EXPONENT: u64 = INPUT_EXPONENT << 52;
const VECTORS: usize = memory.data<u64>(
  [
    1 << 63,
    1 << 63,
    EXPONENT,
    EXPONENT,
    EXPONENT + (1 << 32),
    EXPONENT + (1 << 32),
    EXPONENT + (1 << 31) + 1,
    EXPONENT + (1 << 31) + 1,
    EXPONENT + (2 << 32) - 1,
    EXPONENT + (2 << 32) - 1,
    0x00ff00ff00ff00ff,
    0x00ff00ff00ff00ff,
    0x0001000100010001,
    0x0001000100010001,
    0x0101010101010101,
    0x0101010101010101,
  ],
  16,
);

/** Sets a word of the first two states, and of the last two. @inline */
export function setStateWord(word: u32, first: v128, rest: v128): void {
  const at = STATE + word * WORD_BYTES;
  const zero = i64x2.splat(0);
  v128.store(at, i32x4.shuffle(first, zero, 0, 5, 2, 7));
  v128.store(at, i32x4.shuffle(rest, zero, 0, 5, 2, 7), 16);
  v128.store(at, i64x2.shr_u(first, 32), 32);
  v128.store(at, i64x2.shr_u(rest, 32), 48);
}

/** Returns the address of a word's four canonical values, which last until the next call. */
export function stateWord(word: u32): usize {
  const at = STATE + word * WORD_BYTES;
  const b = v128.load(at, 32);
  const bRest = v128.load(at, 48);
  // (a + b·φ)·φ = −b + (a + b)·φ
  reduceWide(SCRATCH, i64x2.neg(b), i64x2.neg(bRest), i64x2.add(v128.load(at), b), i64x2.add(v128.load(at, 16), bRest));
  quadToWords(SCRATCH, SCRATCH);
  return SCRATCH;
}

/** Stores x²/φ² = ((x0² + 2·x0·x1) + (x1² − x0²)·φ)/φ. @inline */
function square(target: usize, x: usize): void {
  const x0 = v128.load(x);
  const x1 = v128.load(x, 16);
  const low = i64x2.extmul_low_i32x4_s(x0, x0);
  const lowRest = i64x2.extmul_high_i32x4_s(x0, x0);
  const cross = i64x2.extmul_low_i32x4_s(x0, x1);
  const crossRest = i64x2.extmul_high_i32x4_s(x0, x1);
  const a = i64x2.add(i64x2.add(low, cross), cross);
  const aRest = i64x2.add(i64x2.add(lowRest, crossRest), crossRest);
  const b = i64x2.sub(i64x2.extmul_low_i32x4_s(x1, x1), low);
  const bRest = i64x2.sub(i64x2.extmul_high_i32x4_s(x1, x1), lowRest);
  const a1 = highHalves(a, aRest);
  // With limbs of one sign, a is in [0, 3·2^62], and has wrapped if it looks negative. Otherwise |a| ≤ 2^62.
  const wrapped = i32x4.shr_u(v128.andnot(a1, v128.xor(x0, x1)), 31);
  reduceHalves(target, lowHalves(a, aRest), a1, lowHalves(b, bRest), i32x4.add(highHalves(b, bRest), wrapped));
}

/** @inline */
function timesBase(at: usize): void {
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

/** @inline */
function storeLimbs(at: usize, a: v128, b: v128, sign: v128, lowBias: v128, highBias: v128): void {
  const a1 = i64x2.shr_u(v128.xor(a, sign), 32);
  const b1 = i64x2.shr_u(v128.xor(b, sign), 32);
  v128.store(at, i64x2.sub(i32x4.shuffle(a, lowBias, 0, 5, 2, 7), b1));
  v128.store(at, i64x2.add(i64x2.add(i32x4.shuffle(b, highBias, 0, 5, 2, 7), a1), b1), 32);
}

/** @inline */
function lastProduct(at: usize, sign: v128, lowBias: v128, highBias: v128): void {
  const y0 = v128.load(at, BESIDE);
  const y1 = v128.load(at, BESIDE + 16);
  const x0 = v128.load(at);
  const x1 = v128.load(at, 16);
  const w0 = v128.load(at, 32);
  const w1 = v128.load(at, 48);
  storeLimbs(at, crossFirst(y1, x0, y0, w0), crossFirst(y1, x1, y0, w1), sign, lowBias, highBias);
  storeLimbs(at + 16, crossRest(y1, x0, y0, w0), crossRest(y1, x1, y0, w1), sign, lowBias, highBias);
}

function raiseWords(): void {
  let at = POWER_WORDS;
  do {
    reduceWide(at, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
    rotate(at + QUAD_BYTES, at);
  } while ((at += WORD_BYTES) < STATE_END);
  at = POWER_WORDS;
  do square(at + BESIDE, at);
  while ((at += WORD_BYTES) < STATE_END);
  at = POWER_WORDS;
  do timesBase(at);
  while ((at += WORD_BYTES) < STATE_END);
  at = POWER_WORDS;
  do square(at + BESIDE, at + BESIDE);
  while ((at += WORD_BYTES) < STATE_END);
  const sign = v128.load(VECTORS);
  const highBias = v128.load(VECTORS, 16);
  const lowBias = v128.load(VECTORS, 32);
  at = POWER_WORDS;
  do lastProduct(at, sign, lowBias, highBias);
  while ((at += WORD_BYTES) < STATE_END);
}

/** @inline */
function cubeLanes(t: v128, mask: v128, modulus: v128): v128 {
  const square = i16x8.mul(t, t);
  const rest = i16x8.sub(v128.and(square, mask), i16x8.shr_u(square, 8));
  return i16x8.mul(i16x8.min_u(rest, i16x8.add(rest, modulus)), t);
}

/** @inline */
function lookUpBytes(bytes: v128, mask: v128, one: v128, modulus: v128): v128 {
  const even = cubeLanes(i16x8.add(v128.and(bytes, mask), one), mask, modulus);
  const odd = cubeLanes(i16x8.add(i16x8.shr_u(bytes, 8), one), mask, modulus);
  const low = v128.or(v128.and(even, mask), i16x8.shl(odd, 8));
  const high = v128.or(i16x8.shr_u(even, 8), v128.andnot(odd, mask));
  return i8x16.add(i8x16.sub(low, high), i8x16.ge_u(low, high));
}

function lookUpWords(): void {
  const mask = v128.load(VECTORS, 80);
  const one = v128.load(VECTORS, 96);
  const modulus = v128.load(VECTORS, 112);
  const lowBias = v128.load(VECTORS, 48);
  const highBias = v128.load(VECTORS, 64);
  let at = STATE;
  do {
    reduceWide(
      at,
      i64x2.neg(v128.load(at)),
      i64x2.neg(v128.load(at, 16)),
      i64x2.neg(v128.load(at, 32)),
      i64x2.neg(v128.load(at, 48)),
    );
    makeCanonical(at);
  } while ((at += WORD_BYTES) < POWER_WORDS);
  at = STATE;
  do {
    const low = lookUpBytes(v128.load(at), mask, one, modulus);
    const high = lookUpBytes(v128.load(at, 16), mask, one, modulus);
    const h = i64x2.extend_low_i32x4_u(high);
    const hRest = i64x2.extend_high_i32x4_u(high);
    v128.store(at, i64x2.add(lowBias, h));
    v128.store(at, i64x2.add(lowBias, hRest), 16);
    v128.store(at, i64x2.sub(i64x2.sub(highBias, h), i64x2.extend_low_i32x4_u(low)), 32);
    v128.store(at, i64x2.sub(i64x2.sub(highBias, hRest), i64x2.extend_high_i32x4_u(low)), 48);
  } while ((at += WORD_BYTES) < POWER_WORDS);
}

export function round(index: u32): void {
  lookUpWords();
  raiseWords();
  const pivots = ROUND_PIVOTS + index * 2 * STATE_WORDS * 16;
  mixLimbs(STATE, pivots);
  mixLimbs(STATE + 16, pivots);
  mixLimbs(STATE + 32, pivots + STATE_WORDS * 16);
  mixLimbs(STATE + 48, pivots + STATE_WORDS * 16);
}

export function permute(): void {
  for (let index: u32 = 0; index < ROUNDS; index++) round(index);
}
