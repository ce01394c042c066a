// Transforms of columns. Strides are in bytes. The scratch holds twiddle factors, then a copy of one column.
import { P, ROOTS_OF_UNITY, TWIDDLE_WORDS } from './generated/constants';
import { inverse, mul, pow, wordAt } from './lib/field';
import { fillTwiddles, firstPass, passBits, RUN, SKEW, transformRun, wordsToQuads } from './lib/passes';
import { evaluateShort, fillShortTwiddles } from './lib/short-transform';
import { MIN_LOG2_RADIX } from './lib/tile';
import { addScaledEach, scaleByPowers, scaleEach } from './vector';

/** The coefficients from `first` on, `count` of them, of a polynomial modulo X^rows − power. */
function foldInto(target: usize, first: u32, count: u32, rows: u32, source: usize, sourceRows: u32, power: u64): void {
  const present = first < sourceRows ? min(count, sourceRows - first) : 0;
  if (present > 0) memory.copy(target, source + 8 * first, 8 * present);
  if (present < count) memory.fill(target + 8 * present, 0, 8 * (count - present));
  for (let row = first + rows, factor = power; row < sourceRows; row += rows, factor = mul(factor, power)) {
    addScaledEach(target, source + 8 * row, min(count, sourceRows - row), factor);
  }
}

/** Lays a polynomial out for the first pass: folded to `rows` coefficients, as quads, in rows of `count`. */
function stageColumn(at: usize, count: u32, rows: u32, source: usize, sourceRows: u32, power: u64): void {
  for (let first: u32 = 0; first < rows; first += count, at += 8 * count + SKEW) {
    if (first + count <= sourceRows && first + rows >= sourceRows) {
      wordsToQuads(at, source + 8 * first, count);
    } else {
      foldInto(at, first, count, rows, source, sourceRows, power);
      wordsToQuads(at, at, count);
    }
  }
}

/** The pass that turns `residues` residues into 2^log2Radix times as many, in place. */
function laterPass(
  target: usize,
  stride: usize,
  rows: u32,
  columns: u32,
  offset: u64,
  residues: u32,
  log2Radix: u32,
  scratch: usize,
): void {
  const block = residues << log2Radix;
  const run = min(residues, RUN);
  const growth = wordAt(ROOTS_OF_UNITY, ctz(block));
  const leap = pow(growth, run);
  const staged = scratch + 8 * TWIDDLE_WORDS;
  let ratio = pow(offset, rows / block);
  for (let first: u32 = 0; first < residues; first += run, ratio = mul(ratio, leap)) {
    fillTwiddles(scratch, run, log2Radix, 1, ratio, growth);
    for (let column: u32 = 0; column < columns; column++) {
      for (let row = first; row < rows; row += block) {
        transformRun(target + column * stride + 8 * row, residues, scratch, log2Radix, block == rows, staged);
      }
    }
  }
}

/** `evaluate`, with every value multiplied by `scale`. */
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
  scratch: usize,
): void {
  const staged = scratch + 8 * TWIDDLE_WORDS;
  const power = pow(offset, rows);
  let bitsLeft = ctz(rows);
  if (bitsLeft < 2 * MIN_LOG2_RADIX) {
    fillShortTwiddles(scratch, rows, offset);
    for (; columns > 0; columns--, source += sourceStride, target += targetStride) {
      foldInto(staged, 0, rows, rows, source, sourceRows, power);
      evaluateShort(staged, rows, target, 8, scratch);
      if (scale != 1) scaleEach(target, target, rows, scale);
    }
    return;
  }

  let log2Radix = min(passBits(bitsLeft), bitsLeft - MIN_LOG2_RADIX);
  bitsLeft -= log2Radix;
  // The extra φ undoes that of `wordsToQuads`.
  fillTwiddles(scratch, 4, log2Radix, mul(scale, 1 << 32), pow(offset, 1 << bitsLeft), 1);
  for (let column: u32 = 0; column < columns; column++) {
    const from = source + column * sourceStride;
    const to = target + column * targetStride;
    // `stageColumn` folds a short run at a time, and would read a long polynomial once for each. So that is folded
    // first.
    const foldsFirst = sourceRows > 4 * rows;
    if (foldsFirst) foldInto(to, 0, rows, rows, from, sourceRows, power);
    stageColumn(staged, 1 << bitsLeft, rows, foldsFirst ? to : from, foldsFirst ? rows : sourceRows, power);
    firstPass(staged, to, scratch, log2Radix, bitsLeft);
  }
  for (; bitsLeft > 0; bitsLeft -= log2Radix) {
    log2Radix = passBits(bitsLeft);
    laterPass(target, targetStride, rows, columns, offset, rows >> bitsLeft, log2Radix, scratch);
  }
}

/** The kernel `evaluate`. The target may be the source. */
export function evaluate(
  source: usize,
  sourceStride: usize,
  sourceRows: u32,
  target: usize,
  targetStride: usize,
  rows: u32,
  columns: u32,
  offset: u64,
  scratch: usize,
): void {
  transformColumns(source, sourceStride, sourceRows, target, targetStride, rows, columns, offset, 1, scratch);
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
  scratch: usize,
): void {
  transformColumns(source, sourceStride, rows, target, targetStride, rows, columns, 1, P - (P - 1) / rows, scratch);
  const ratio = offset == 1 ? offset : inverse(offset);
  for (; columns > 0; columns--, target += targetStride) {
    reverseWords(target + 8, target + 8 * (rows - 1));
    if (ratio != 1) scaleByPowers(target, rows, 1, ratio);
  }
}
