// Kernels over the extension field. An element is three columns, `stride` bytes apart.
import { P } from './generated/constants';
import { add, mul, sub, wordAt } from './lib/field';
import { setArrayOperand, setConstantOperand, sumProducts } from './lib/products';
import { addEach, fillPowers, multiplyEach, scaleEach, subtractEach } from './vector';

function weighColumns(target: usize, rows: u32, w0: u64, w1: u64, w2: u64): void {
  setConstantOperand(2, w0);
  setConstantOperand(4, w1);
  setConstantOperand(6, w2);
  sumProducts(target, rows, 3);
}

/** target = source · (a + b·x + c·x²), modulo x³ − x + 1. They do not overlap. */
function scaleExtension(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  rows: u32,
  a: u64,
  b: u64,
  c: u64,
): void {
  setConstantOperand(0, 0);
  for (let word: u32 = 0; word < 3; word++) setArrayOperand(1 + 2 * word, source + word * sourceStride);
  weighColumns(target, rows, a, sub(0, c), sub(0, b));
  weighColumns(target + targetStride, rows, b, add(a, c), sub(b, c));
  weighColumns(target + 2 * targetStride, rows, c, b, add(a, c));
}

/** One element and room for its square. */
const RATIO: usize = memory.data(24, 8);
const SQUARE: usize = memory.data(24, 8);

/** @inline */
function storeElement(at: usize, stride: usize, a: u64, b: u64, c: u64): void {
  store<u64>(at, a);
  store<u64>(at + stride, b);
  store<u64>(at + 2 * stride, c);
}

/** Row r becomes (s0, s1, s2)·(a, b, c)^r. Each step doubles what is known. */
export function fillExtensionPowers(
  target: usize,
  stride: usize,
  rows: u32,
  s0: u64,
  s1: u64,
  s2: u64,
  a: u64,
  b: u64,
  c: u64,
): void {
  storeElement(target, stride, s0, s1, s2);
  for (let known: u32 = 1; known < rows; known <<= 1) {
    scaleExtension(target + 8 * known, stride, target, stride, min(known, rows - known), a, b, c);
    storeElement(RATIO, 8, a, b, c);
    scaleExtension(SQUARE, 8, RATIO, 8, 1, a, b, c);
    a = wordAt(SQUARE, 0);
    b = wordAt(SQUARE, 1);
    c = wordAt(SQUARE, 2);
  }
}

/** The kernel `scan`. */
export function scan(
  steps: usize,
  stepsStride: usize,
  carry: usize,
  carryStride: usize,
  target: usize,
  targetStride: usize,
  rows: u32,
): void {
  let s0 = load<u64>(carry);
  let s1 = load<u64>(carry + carryStride);
  let s2 = load<u64>(carry + 2 * carryStride);
  for (; rows > 0; rows--, steps += 8, target += 8) {
    storeElement(target, targetStride, s0, s1, s2);
    const a = load<u64>(steps);
    const b = load<u64>(steps + stepsStride);
    const c = load<u64>(steps + 2 * stepsStride);
    // Karatsuba's six products, then x³ = x − 1 and x⁴ = x² − x.
    const on0 = mul(a, s0);
    const middle = mul(b, s1);
    const on4 = mul(c, s2);
    const on1 = sub(add(on0, middle), mul(sub(a, b), sub(s0, s1)));
    const on2 = sub(add(add(on0, on4), middle), mul(sub(a, c), sub(s0, s2)));
    const on3 = sub(add(middle, on4), mul(sub(b, c), sub(s1, s2)));
    s0 = add(sub(on0, on3), load<u64>(steps + 3 * stepsStride));
    s1 = add(add(on1, sub(on3, on4)), load<u64>(steps + 4 * stepsStride));
    s2 = add(add(on2, on4), load<u64>(steps + 5 * stepsStride));
  }
  storeElement(carry, carryStride, s0, s1, s2);
}

const BLOCK_ROWS: u32 = 128;
const BLOCK_BYTES: usize = 8 * BLOCK_ROWS;
const POWERS: usize = memory.data(BLOCK_BYTES, 16);
const DIFFERENCES: usize = memory.data(3 * BLOCK_BYTES, 16);

/** The kernel `fold`, on one coset, for the challenge (a, b, c). */
export function fold(
  low: usize,
  lowStride: usize,
  high: usize,
  highStride: usize,
  target: usize,
  targetStride: usize,
  rows: u32,
  a: u64,
  b: u64,
  c: u64,
  start: u64,
  ratio: u64,
): void {
  const leap = fillPowers(POWERS, min(rows, BLOCK_ROWS), start, ratio);
  for (
    let row: u32 = 0;
    row < rows;
    row += BLOCK_ROWS, low += BLOCK_BYTES, high += BLOCK_BYTES, target += BLOCK_BYTES
  ) {
    const count = min(BLOCK_ROWS, rows - row);
    if (row > 0) scaleEach(POWERS, POWERS, count, leap);
    for (let word: u32 = 0; word < 3; word++) {
      const difference = DIFFERENCES + word * BLOCK_BYTES;
      memory.copy(difference, low + word * lowStride, 8 * count);
      subtractEach(difference, high + word * highStride, count);
      multiplyEach(difference, POWERS, count);
    }
    scaleExtension(target, targetStride, DIFFERENCES, BLOCK_BYTES, count, a, b, c);
    for (let word: u32 = 0; word < 3; word++) {
      const column = target + word * targetStride;
      addEach(column, low + word * lowStride, count);
      addEach(column, high + word * highStride, count);
      scaleEach(column, column, count, (P + 1) / 2);
    }
  }
}
