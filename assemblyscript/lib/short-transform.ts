// Transforms too short to fill the lanes: the reduction that passes.ts describes, with radix 2 and one word at a time.
import { ROOTS_OF_UNITY } from '../generated/constants';
import { add, mul, pow, setWord, sub, wordAt } from './field';

/** Uses up `source`, and writes a value every `step` bytes. */
export function evaluateShort(source: usize, rows: u32, target: usize, step: usize, twiddle: usize): void {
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
export function fillShortTwiddles(at: usize, rows: u32, offset: u64): void {
  if (rows == 1) return;
  const half = rows >> 1;
  store<u64>(at, pow(offset, half));
  fillShortTwiddles(at + 8, half, offset);
  fillShortTwiddles(at + 8 * half, half, mul(offset, wordAt(ROOTS_OF_UNITY, ctz(rows))));
}
