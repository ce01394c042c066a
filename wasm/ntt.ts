// Transforms of columns, in passes of radix 8 to 64.
//
// Evaluating on offset·ω^l, for all l below n, is reducing modulo X^m − (offset·ω^l)^m for m from n down to 1. A pass
// of radix R divides m by R: it multiplies the coefficients j + r·m/R of residue l by (offset·ω^l)^(r·m/R), and
// transforms over r. So the offset costs nothing, and 2^16 words take three multiplications each.
//
// The first pass runs on four adjacent j, and puts each j's R residues where the later passes find their inputs
// in place. These run on four adjacent l, and end in natural order. Between passes, words are quads.
import { P, ROOTS_OF_UNITY, SKEW_WORDS, TWIDDLE_WORDS } from './generated/constants';
import { add, EPSILON, inverse, mul, pow, setWord, sub, wordAt } from './lib/field';
import { QUAD_BYTES, quadFromWords, quadToWords, rotate } from './lib/quad';
import { FACTOR_BYTES, MAX_LOG2_RADIX, MIN_LOG2_RADIX, multiplyQuad, transformQuads } from './lib/tile';
import { addScaledEach, fillPowers, scaleByPowers, scaleEach } from './vector';

/** The residues whose twiddle factors are held at once, for all columns to use. */
const RUN: u32 = TWIDDLE_WORDS >> (MAX_LOG2_RADIX + 1);

/** Rows of inputs that lie a power of two apart would compete for one set of the cache. So they are copied this askew. */
const SKEW: usize = 8 * SKEW_WORDS;
const STAGED_STRIDE: usize = 8 * RUN + SKEW;

const RATIOS: usize = memory.data(8 * RUN, 16);
const RATIO_FACTORS: usize = memory.data((RUN / 4) * FACTOR_BYTES, 16);
const FIRST_OUTPUTS: usize = memory.data(QUAD_BYTES << MAX_LOG2_RADIX, 64);

/** The bits of the next pass, when `bits` are left: as few passes as can be, of about one size. */
function passBits(bits: u32): u32 {
  const passes = max<u32>((bits + MAX_LOG2_RADIX - 1) / MAX_LOG2_RADIX, 1);
  return (bits + passes - 1) / passes;
}

/**
 * For each four of `count` ratios g = firstRatio·growth^l, the factors scale·g^r·φ for all r below the radix.
 * A word becomes a quad over φ, hence the 2^64 = φ².
 */
function fillTwiddles(twiddles: usize, count: u32, log2Radix: u32, scale: u64, firstRatio: u64, growth: u64): void {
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

/** The coefficients from `first` on, `count` of them, of a polynomial modulo X^rows − power. */
function foldInto(target: usize, first: u32, count: u32, rows: u32, source: usize, sourceRows: u32, power: u64): void {
  const present = first < sourceRows ? min(count, sourceRows - first) : 0;
  if (present > 0) memory.copy(target, source + 8 * first, 8 * present);
  if (present < count) memory.fill(target + 8 * present, 0, 8 * (count - present));
  for (let row = first + rows, factor = power; row < sourceRows; row += rows, factor = mul(factor, power)) {
    addScaledEach(target, source + 8 * row, min(count, sourceRows - row), factor);
  }
}

function wordsToQuads(at: usize, count: u32): void {
  const end = at + 8 * count;
  do quadFromWords(at, at);
  while ((at += QUAD_BYTES) < end);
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

function firstPass(source: usize, target: usize, twiddles: usize, log2Radix: u32, bitsLeft: u32): void {
  const laneStride = reverseDigits(1, bitsLeft) << (log2Radix + 3);
  for (let j: u32 = 0; j < u32(1) << bitsLeft; j += 4) {
    transformQuads(source + 8 * j, (8 << bitsLeft) + SKEW, twiddles, FIRST_OUTPUTS, QUAD_BYTES, log2Radix);
    scatterLanes(target + (reverseDigits(j, bitsLeft) << (log2Radix + 3)), laneStride, log2Radix);
  }
}

/** One run of residues in one block, whose inputs lie `stride` apart. */
function transformRun(at: usize, stride: usize, run: u32, twiddles: usize, log2Radix: u32, last: bool, staged: usize): void {
  const radix: u32 = 1 << log2Radix;
  for (let r: u32 = 0; r < radix; r++) memory.copy(staged + r * STAGED_STRIDE, at + r * stride, 8 * run);
  for (let quad = staged; quad < staged + 8 * run; quad += QUAD_BYTES, twiddles += FACTOR_BYTES * radix) {
    transformQuads(quad, STAGED_STRIDE, twiddles, quad, STAGED_STRIDE, log2Radix);
  }
  for (let r: u32 = 0; r < radix; r++) {
    if (last) quadsToWords(at + r * stride, staged + r * STAGED_STRIDE, run);
    else memory.copy(at + r * stride, staged + r * STAGED_STRIDE, 8 * run);
  }
}

/** For columns too short to fill the lanes: the same reduction with radix 2, from `source` to every `step` bytes. */
function evaluateShort(source: usize, rows: u32, target: usize, step: usize, twiddle: usize): void {
  if (rows == 1) return store<u64>(target, load<u64>(source));
  const half = rows >> 1;
  for (let i: u32 = 0; i < half; i++) {
    const low = wordAt(source, i);
    const high = mul(wordAt(source, half + i), load<u64>(twiddle));
    setWord(source, i, add(low, high));
    setWord(source, half + i, sub(low, high));
  }
  evaluateShort(source, half, target, 2 * step, twiddle + 8);
  evaluateShort(source + 8 * half, half, target + step, 2 * step, twiddle + 8 * half);
}

/** The rows − 1 twiddle factors of `evaluateShort`, in the order of its calls. */
function fillShortTwiddles(at: usize, rows: u32, offset: u64): void {
  if (rows == 1) return;
  const half = rows >> 1;
  store<u64>(at, pow(offset, half));
  fillShortTwiddles(at + 8, half, offset);
  fillShortTwiddles(at + 8 * half, half, mul(offset, wordAt(ROOTS_OF_UNITY, ctz(rows))));
}

function transformColumns(
  source: usize,
  sourceStride: usize,
  sourceRows: u32,
  target: usize,
  targetStride: usize,
  rows: u32,
  columns: u32,
  offset: u64,
  scale: u64,
  workspace: usize,
): void {
  const twiddles = workspace;
  const folded = workspace + 8 * TWIDDLE_WORDS;
  const power = pow(offset, rows);
  let bitsLeft = ctz(rows);
  if (bitsLeft < 2 * MIN_LOG2_RADIX) {
    fillShortTwiddles(twiddles, rows, offset);
    for (; columns > 0; columns--, source += sourceStride, target += targetStride) {
      foldInto(folded, 0, rows, rows, source, sourceRows, power);
      evaluateShort(folded, rows, target, 8, twiddles);
      if (scale != 1) scaleEach(target, target, rows, scale);
    }
    return;
  }

  let log2Radix = min(passBits(bitsLeft), bitsLeft - MIN_LOG2_RADIX);
  bitsLeft -= log2Radix;
  // The extra φ undoes that of `wordsToQuads`.
  fillTwiddles(twiddles, 4, log2Radix, mul(scale, 1 << 32), pow(offset, 1 << bitsLeft), 1);
  for (let column: u32 = 0; column < columns; column++) {
    const count: u32 = 1 << bitsLeft;
    for (let first: u32 = 0, at = folded; first < rows; first += count, at += 8 * count + SKEW) {
      foldInto(at, first, count, rows, source + column * sourceStride, sourceRows, power);
      wordsToQuads(at, count);
    }
    firstPass(folded, target + column * targetStride, twiddles, log2Radix, bitsLeft);
  }

  while (bitsLeft > 0) {
    const residues = rows >> bitsLeft;
    const run = min(residues, RUN);
    log2Radix = passBits(bitsLeft);
    bitsLeft -= log2Radix;
    const growth = wordAt(ROOTS_OF_UNITY, ctz(residues) + log2Radix);
    const leap = pow(growth, run);
    for (
      let first: u32 = 0, ratio = pow(offset, 1 << bitsLeft);
      first < residues;
      first += run, ratio = mul(ratio, leap)
    ) {
      fillTwiddles(twiddles, run, log2Radix, 1, ratio, growth);
      for (let column: u32 = 0; column < columns; column++) {
        for (let row = first; row < rows; row += residues << log2Radix) {
          transformRun(target + column * targetStride + 8 * row, 8 * residues, run, twiddles, log2Radix, bitsLeft == 0, folded);
        }
      }
    }
  }
}

/** The kernel `evaluate`. Strides are in bytes, and the target may be the source. */
export function evaluate(
  source: usize,
  sourceStride: usize,
  sourceRows: u32,
  target: usize,
  targetStride: usize,
  rows: u32,
  columns: u32,
  offset: u64,
  workspace: usize,
): void {
  transformColumns(source, sourceStride, sourceRows, target, targetStride, rows, columns, offset, 1, workspace);
}

function reverseWords(first: usize, last: usize): void {
  for (; first < last; first += 8, last -= 8) {
    const word = load<u64>(first);
    store<u64>(first, load<u64>(last));
    store<u64>(last, word);
  }
}

/** The kernel `interpolate`: the inverse transform is the forward one read backwards, over the length. */
export function interpolate(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  rows: u32,
  columns: u32,
  offset: u64,
  workspace: usize,
): void {
  transformColumns(source, sourceStride, rows, target, targetStride, rows, columns, 1, P - (P - 1) / rows, workspace);
  const ratio = offset == 1 ? offset : inverse(offset);
  for (; columns > 0; columns--, target += targetStride) {
    reverseWords(target + 8, target + 8 * (rows - 1));
    if (ratio != 1) scaleByPowers(target, rows, 1, ratio);
  }
}
