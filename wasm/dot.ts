import { add, mul, wordAt } from './lib/field';

function dotColumns(left: usize, right: usize, rows: u32, sum: u64): u64 {
  for (let row: u32 = 0; row < rows; row++) sum = add(sum, mul(wordAt(left, row), wordAt(right, row)));
  return sum;
}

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
): void {
  for (let k: u32 = 0; k < rightColumns; k++) {
    for (let c: u32 = 0; c < leftColumns; c++) {
      const cell = target + k * targetStride + 8 * c;
      store<u64>(cell, dotColumns(left + c * leftStride, right + k * rightStride, rows, load<u64>(cell)));
    }
  }
}
