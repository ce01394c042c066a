import { CAPACITY, DIGEST_WORDS, RATE } from './generated/constants';
import { setWord, wordAt } from './lib/field';
import { permute, STATE } from './lib/permutation';

/** Strides and steps are in bytes. */
export function absorb(
  source: usize,
  sourceStride: usize,
  sourceStep: usize,
  columns: u32,
  state: usize,
  stateStride: usize,
  stateStep: usize,
  rows: u32,
  first: bool,
  last: bool,
): void {
  for (let row: u32 = 0; row < rows; row++, source += sourceStep, state += stateStep) {
    for (let i: u32 = 0; i < CAPACITY; i++) setWord(STATE, RATE + i, first ? 0 : load<u64>(state + i * stateStride));
    for (let column: u32 = 0; column < columns + u32(last); column += RATE) {
      for (let i: u32 = 0; i < RATE; i++) {
        setWord(
          STATE,
          i,
          column + i < columns ? load<u64>(source + (column + i) * sourceStride) : u64(column + i == columns),
        );
      }
      permute();
    }
    const kept = last ? DIGEST_WORDS : CAPACITY;
    for (let i: u32 = 0; i < kept; i++) store<u64>(state + i * stateStride, wordAt(STATE, last ? i : RATE + i));
  }
}

/** Digest i of `parents` becomes the hash of the digests 2i and 2i + 1 of `children`. */
export function hashPairs(children: usize, parents: usize, stride: usize, step: usize, count: u32): void {
  for (let pair: u32 = 0; pair < count; pair++, children += 2 * step, parents += step) {
    for (let i: u32 = 0; i < DIGEST_WORDS; i++) {
      setWord(STATE, i, load<u64>(children + i * stride));
      setWord(STATE, DIGEST_WORDS + i, load<u64>(children + step + i * stride));
    }
    for (let i: u32 = 0; i < CAPACITY; i++) setWord(STATE, RATE + i, 1);
    permute();
    for (let i: u32 = 0; i < DIGEST_WORDS; i++) store<u64>(parents + i * stride, wordAt(STATE, i));
  }
}
