import { LOOKUP, LOOKUP_WORDS, MDS, P, ROUND_CONSTANTS, ROUNDS, STATE_WORDS } from '../generated/constants';
import { add, EPSILON, mul, reduce, setWord, wordAt } from './field';

export const STATE: usize = memory.data(128, 16);
const BOXED: usize = memory.data(128, 16);

export function round(index: u32): void {
  for (let i: u32 = 0; i < STATE_WORDS; i++) {
    const x = wordAt(STATE, i);
    if (i < LOOKUP_WORDS) {
      setWord(BOXED, i, mul(x, EPSILON));
      for (let at = BOXED + 8 * i; at < BOXED + 8 * i + 8; at++) store<u8>(at, load<u8>(LOOKUP + load<u8>(at)));
      setWord(BOXED, i, mul(wordAt(BOXED, i), P - EPSILON - 1));
    } else {
      const square = mul(x, x);
      setWord(BOXED, i, mul(mul(square, square), mul(square, x)));
    }
  }
  for (let i: u32 = 0; i < STATE_WORDS; i++) {
    let low: u64 = 0;
    let high: u64 = 0;
    for (let j: u32 = 0; j < STATE_WORDS; j++) {
      low += wordAt(MDS, (i - j) & 15) * (wordAt(BOXED, j) & EPSILON);
      high += wordAt(MDS, (i - j) & 15) * (wordAt(BOXED, j) >> 32);
    }
    setWord(STATE, i, add(add(reduce(high << 32, high >> 32), low), wordAt(ROUND_CONSTANTS, index * STATE_WORDS + i)));
  }
}

export function permute(): void {
  for (let index: u32 = 0; index < ROUNDS; index++) round(index);
}
