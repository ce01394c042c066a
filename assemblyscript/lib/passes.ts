// The passes of a transform, of radix 8 to 64.
//
// Evaluating on offset·ω^l, for all l below n, is reducing modulo X^m − (offset·ω^l)^m for m from n down to 1. A pass
// of radix R divides m by R: it multiplies the coefficients j + r·m/R of residue l by (offset·ω^l)^(r·m/R), and
// transforms over r. So the offset costs nothing, and 2^16 words take three multiplications each.
//
// The first pass runs on four adjacent j, and puts each j's R residues where the later passes find their inputs
// in place. These run on four adjacent l, and end in natural order. Between passes, words are quads.
import { SKEW_WORDS, TWIDDLE_WORDS } from '../generated/constants';
import { fillPowers } from '../vector';
import { EPSILON, mul } from './field';
import { QUAD_BYTES, quadFromWords, quadToWords, rotate } from './quad';
import { FACTOR_BYTES, MAX_LOG2_RADIX, multiplyQuad, transformQuads } from './tile';

/** The residues whose twiddle factors are held at once, for all columns to use. */
export const RUN: u32 = TWIDDLE_WORDS >> (MAX_LOG2_RADIX + 1);

/** Rows of inputs that lie a large power of two apart compete for one set of the cache, so copies get this gap. */
export const SKEW: usize = 8 * SKEW_WORDS;
const STAGED_STRIDE: usize = 8 * RUN + SKEW;

const RATIOS: usize = memory.data(8 * RUN, 16);
const RATIO_FACTORS: usize = memory.data((RUN / 4) * FACTOR_BYTES, 16);
const FIRST_OUTPUTS: usize = memory.data(QUAD_BYTES << MAX_LOG2_RADIX, 64);

/** The bits of the next pass, when `bits` are left: as few passes as can be, of about one size. */
export function passBits(bits: u32): u32 {
  const passes = max<u32>((bits + MAX_LOG2_RADIX - 1) / MAX_LOG2_RADIX, 1);
  return (bits + passes - 1) / passes;
}

/**
 * For each four of `count` ratios g = firstRatio·growth^l, the factors scale·g^r·φ for all r below the radix.
 * A word becomes a quad over φ, hence the 2^64 = φ².
 */
export function fillTwiddles(
  twiddles: usize,
  count: u32,
  log2Radix: u32,
  scale: u64,
  firstRatio: u64,
  growth: u64,
): void {
  const groupBytes = FACTOR_BYTES << log2Radix;
  fillPowers(RATIOS, count, mul(firstRatio, EPSILON), growth);
  for (let group: u32 = 0; group < count / 4; group++) {
    const ratio = RATIO_FACTORS + group * FACTOR_BYTES;
    quadFromWords(ratio, RATIOS + group * QUAD_BYTES);
    rotate(ratio + QUAD_BYTES, ratio);
  }
  fillPowers(RATIOS, 4, mul(scale, EPSILON), 1);
  for (let at: usize = 0; at < groupBytes; at += FACTOR_BYTES) {
    for (let group: u32 = 0; group < count / 4; group++) {
      const factor = twiddles + group * groupBytes + at;
      if (at == 0) quadFromWords(factor, RATIOS);
      else multiplyQuad(factor, factor - FACTOR_BYTES, RATIO_FACTORS + group * FACTOR_BYTES);
      rotate(factor + QUAD_BYTES, factor);
    }
  }
}

/** Stores the quad x/φ for each four words x. */
export function wordsToQuads(quads: usize, words: usize, count: u32): void {
  const end = words + 8 * count;
  do {
    quadFromWords(quads, words);
    quads += QUAD_BYTES;
  } while ((words += QUAD_BYTES) < end);
}

function quadsToWords(words: usize, quads: usize, count: u32): void {
  const end = quads + 8 * count;
  do {
    quadToWords(words, quads);
    words += QUAD_BYTES;
  } while ((quads += QUAD_BYTES) < end);
}

/** Lane i of every output of the first pass goes to the block at target + i·laneStride. */
function scatterLanes(target: usize, laneStride: usize, log2Radix: u32): void {
  for (let half: u32 = 0; half < u32(1) << (log2Radix - 1); half++, target += 16) {
    const from = FIRST_OUTPUTS + (half >> 1) * 4 * QUAD_BYTES + (half & 1) * 16;
    const a = v128.load(from);
    const b = v128.load(from, QUAD_BYTES);
    const c = v128.load(from, 2 * QUAD_BYTES);
    const d = v128.load(from, 3 * QUAD_BYTES);
    const abFirst = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const cdFirst = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const abRest = i32x4.shuffle(a, b, 2, 6, 3, 7);
    const cdRest = i32x4.shuffle(c, d, 2, 6, 3, 7);
    v128.store(target, i64x2.shuffle(abFirst, cdFirst, 0, 2));
    v128.store(target + laneStride, i64x2.shuffle(abFirst, cdFirst, 1, 3));
    v128.store(target + 2 * laneStride, i64x2.shuffle(abRest, cdRest, 0, 2));
    v128.store(target + 3 * laneStride, i64x2.shuffle(abRest, cdRest, 1, 3));
  }
}

/** The digits of j, one for each pass over its `bits`, in reverse order. */
function reverseDigits(j: u32, bits: u32): u32 {
  let reversed: u32 = 0;
  for (let place: u32 = 0; bits > 0;) {
    const digitBits = passBits(bits);
    bits -= digitBits;
    reversed |= ((j >> bits) & ((1 << digitBits) - 1)) << place;
    place += digitBits;
  }
  return reversed;
}

/** `source` has a row of 2^bitsLeft words, as quads, for each r. */
export function firstPass(source: usize, target: usize, twiddles: usize, log2Radix: u32, bitsLeft: u32): void {
  const laneStride = reverseDigits(1, bitsLeft) << (log2Radix + 3);
  for (let j: u32 = 0; j < u32(1) << bitsLeft; j += 4) {
    transformQuads(source + 8 * j, (8 << bitsLeft) + SKEW, twiddles, FIRST_OUTPUTS, QUAD_BYTES, log2Radix);
    scatterLanes(target + (reverseDigits(j, bitsLeft) << (log2Radix + 3)), laneStride, log2Radix);
  }
}

function transformRows(at: usize, stride: usize, run: u32, twiddles: usize, log2Radix: u32): void {
  for (const end = at + 8 * run; at < end; at += QUAD_BYTES, twiddles += FACTOR_BYTES << log2Radix) {
    transformQuads(at, stride, twiddles, at, stride, log2Radix);
  }
}

/** A later pass on one run of a block, which has a row of `residues` words for each r. The last pass leaves words. */
export function transformRun(
  at: usize,
  residues: u32,
  twiddles: usize,
  log2Radix: u32,
  last: bool,
  staged: usize,
): void {
  const radix: u32 = 1 << log2Radix;
  const stride: usize = 8 * residues;
  if (residues < RUN) {
    transformRows(at, stride, residues, twiddles, log2Radix);
    if (last) quadsToWords(at, at, residues * radix);
    return;
  }
  for (let r: u32 = 0; r < radix; r++) memory.copy(staged + r * STAGED_STRIDE, at + r * stride, 8 * RUN);
  transformRows(staged, STAGED_STRIDE, RUN, twiddles, log2Radix);
  for (let r: u32 = 0; r < radix; r++) {
    if (last) quadsToWords(at + r * stride, staged + r * STAGED_STRIDE, RUN);
    else memory.copy(at + r * stride, staged + r * STAGED_STRIDE, 8 * RUN);
  }
}
