// The matrix product, in doubles that stay exact.
//
// A word is three limbs of up to 22 bits. By Karatsuba's identity, six *planes* of products give the product of two
// words: those of the limbs, and those of their differences. Each plane is an ordinary matrix product, whose terms are
// below 2^44, so that a lane sums 128 of them before anything is reduced.
import { DOT_BLOCK_ROWS, DOT_PANEL_COLUMNS } from './generated/constants';
import { addPair, high32, low32, pairFromLimbs, storeSome } from './lib/pair';

const PLANES: u32 = 6;
const LIMB_BITS: u32 = 22;
const COLUMN_PLANE_BYTES: usize = 8 * DOT_BLOCK_ROWS;

/** The innermost loop takes this many columns of each side: its sums, operands and products fill the registers. */
const LEFT: u32 = 2;
const RIGHT: u32 = 3;

/** The double 1.5·2^52. Adding an integer below 2^51 in size to it adds that integer to its bits. */
const PIVOT: u64 = 0x4338 << 48;

/** For each column of a right panel and each plane, the sums with two left columns. */
const SUMS_BYTES: usize = 16 * PLANES;
const SUMS: usize = memory.data(DOT_PANEL_COLUMNS * SUMS_BYTES, 16);

/** @inline */
function lowBits(x: v128, bits: u32): v128 {
  return v128.and(x, i64x2.splat((u64(1) << bits) - 1));
}

/** Writes the planes of one column, into a group of `width` columns that are interleaved two rows at a time. */
function splitColumn(group: usize, width: u32, column: usize, rows: i32): void {
  const pivot = i64x2.splat(PIVOT);
  const plane = width * COLUMN_PLANE_BYTES;
  for (; rows > 0; rows -= 2, column += 16, group += 16 * width) {
    const words = rows > 1 ? v128.load(column) : v128.load64_zero(column);
    const low = v128.or(lowBits(words, LIMB_BITS), pivot);
    const middle = v128.or(lowBits(i64x2.shr_u(words, LIMB_BITS), LIMB_BITS), pivot);
    const high = v128.or(i64x2.shr_u(words, 2 * LIMB_BITS), pivot);
    v128.store(group, f64x2.sub(low, pivot));
    v128.store(group + plane, f64x2.sub(middle, pivot));
    v128.store(group + 2 * plane, f64x2.sub(high, pivot));
    v128.store(group + 3 * plane, f64x2.sub(low, middle));
    v128.store(group + 4 * plane, f64x2.sub(low, high));
    v128.store(group + 5 * plane, f64x2.sub(middle, high));
  }
}

/** Fills whole groups, repeating the last column where they are too few. */
function splitColumns(groups: usize, width: u32, columns: usize, stride: usize, count: u32, rows: u32): void {
  for (let first: u32 = 0; first < count; first += width, groups += PLANES * width * COLUMN_PLANE_BYTES) {
    for (let i: u32 = 0; i < width; i++)
      splitColumn(groups + 16 * i, width, columns + min(first + i, count - 1) * stride, rows);
  }
}

/** The sum of the lanes of each accumulator, as two integers. @inline */
function totals(first: v128, second: v128): v128 {
  const sums = i64x2.add(i64x2.shuffle(first, second, 0, 2), i64x2.shuffle(first, second, 1, 3));
  return i64x2.sub(sums, i64x2.splat(2 * PIVOT));
}

function multiplyPlane(sums: usize, left: usize, right: usize, rows: u32): void {
  let a0 = i64x2.splat(PIVOT);
  let a1 = a0;
  let a2 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  const end = left + 8 * LEFT * rows;
  do {
    const a = v128.load(left);
    const b = v128.load(left, 16);
    const right0 = v128.load(right);
    const right1 = v128.load(right, 16);
    const right2 = v128.load(right, 32);
    a0 = f64x2.add(a0, f64x2.mul(a, right0));
    b0 = f64x2.add(b0, f64x2.mul(b, right0));
    a1 = f64x2.add(a1, f64x2.mul(a, right1));
    b1 = f64x2.add(b1, f64x2.mul(b, right1));
    a2 = f64x2.add(a2, f64x2.mul(a, right2));
    b2 = f64x2.add(b2, f64x2.mul(b, right2));
    right += 16 * RIGHT;
  } while ((left += 16 * LEFT) < end);
  v128.store(sums, totals(a0, b0));
  v128.store(sums, totals(a1, b1), SUMS_BYTES);
  v128.store(sums, totals(a2, b2), 2 * SUMS_BYTES);
}

/** Adds what the six sums stand for to `count` cells, 1 or 2. */
function addSums(cells: usize, sums: usize, count: u32): void {
  // The coefficients of 2^(22·i), each in [0, 2^54).
  const c0 = v128.load(sums);
  const middle = v128.load(sums, 16);
  const c4 = v128.load(sums, 32);
  const c1 = i64x2.sub(i64x2.add(c0, middle), v128.load(sums, 48));
  const c2 = i64x2.sub(i64x2.add(i64x2.add(c0, c4), middle), v128.load(sums, 64));
  const c3 = i64x2.sub(i64x2.add(middle, c4), v128.load(sums, 80));
  // Each is cut at a power of φ = 2^32: 22 = 32 − 10, 44 = 64 − 20, 66 = 96 − 30 and 88 = 96 − 8.
  const onOne = i64x2.add(low32(c0), low32(i64x2.shl(c1, 22)));
  const onPhi = i64x2.add(i64x2.add(high32(c0), i64x2.shr_u(c1, 10)), low32(i64x2.shl(c2, 12)));
  const onSquare = i64x2.add(i64x2.add(i64x2.shr_u(c2, 20), low32(i64x2.shl(c3, 2))), low32(i64x2.shl(c4, 24)));
  const onCube = i64x2.add(i64x2.shr_u(c3, 30), i64x2.shr_u(c4, 8));
  const sum = pairFromLimbs(i64x2.sub(i64x2.sub(onOne, onCube), onSquare), i64x2.add(onPhi, onSquare));
  storeSome(cells, addPair(v128.load(cells), sum), count);
}

/** The kernel `dot`. Strides are in bytes. */
export function dot(
  left: usize,
  leftStride: usize,
  leftColumns: u32,
  right: usize,
  rightStride: usize,
  rightColumns: u32,
  target: usize,
  targetStride: usize,
  rows: u32,
  scratch: usize,
): void {
  const panel = scratch + PLANES * LEFT * COLUMN_PLANE_BYTES;
  for (let row: u32 = 0; row < rows; row += DOT_BLOCK_ROWS) {
    const blockRows = min(DOT_BLOCK_ROWS, rows - row);
    for (let first: u32 = 0; first < rightColumns; first += DOT_PANEL_COLUMNS) {
      const width = min(DOT_PANEL_COLUMNS, rightColumns - first);
      splitColumns(panel, RIGHT, right + first * rightStride + 8 * row, rightStride, width, blockRows);
      for (let column: u32 = 0; column < leftColumns; column += LEFT) {
        const count = min(LEFT, leftColumns - column);
        splitColumns(scratch, LEFT, left + column * leftStride + 8 * row, leftStride, count, blockRows);
        for (let plane: u32 = 0; plane < PLANES; plane++) {
          const leftPlane = scratch + plane * LEFT * COLUMN_PLANE_BYTES;
          for (let k: u32 = 0; k < width; k += RIGHT) {
            const rightPlane = panel + (k * PLANES + plane * RIGHT) * COLUMN_PLANE_BYTES;
            multiplyPlane(SUMS + k * SUMS_BYTES + 16 * plane, leftPlane, rightPlane, blockRows);
          }
        }
        for (let k: u32 = 0; k < width; k++)
          addSums(target + (first + k) * targetStride + 8 * column, SUMS + k * SUMS_BYTES, count);
      }
    }
  }
}
