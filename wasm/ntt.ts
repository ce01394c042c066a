import { ROOTS_OF_UNITY } from './generated/constants';
import { add, inverse, mul, setWord, sub, wordAt } from './lib/field';
import { fillPowers, scaleByPowers } from './vector';

function butterflies(words: usize, rows: u32, half: u32, twiddles: usize): void {
  const step = rows / half / 2;
  for (let block: u32 = 0; block < rows; block += 2 * half) {
    for (let i: u32 = 0; i < half; i++) {
      const a = wordAt(words, block + i);
      const b = mul(wordAt(words, block + i + half), wordAt(twiddles, i * step));
      setWord(words, block + i, add(a, b));
      setWord(words, block + i + half, sub(a, b));
    }
  }
}

function transform(words: usize, rows: u32, root: u64, workspace: usize): void {
  for (let i: u32 = 1, j: u32 = 0; i < rows; i++) {
    let bit = rows >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const word = wordAt(words, i);
    setWord(words, i, wordAt(words, j));
    setWord(words, j, word);
  }
  fillPowers(workspace, rows >> 1, 1, root);
  for (let half: u32 = 1; half < rows; half <<= 1) butterflies(words, rows, half, workspace);
}

export function evaluate(
  source: usize,
  sourceRows: u32,
  target: usize,
  rows: u32,
  offset: u64,
  workspace: usize,
): void {
  let factor: u64 = 1;
  for (let i: u32 = 0; i < max(rows, sourceRows); i++, factor = mul(factor, offset)) {
    const term = i < sourceRows ? mul(wordAt(source, i), factor) : 0;
    setWord(target, i & (rows - 1), i < rows ? term : add(term, wordAt(target, i & (rows - 1))));
  }
  transform(target, rows, wordAt(ROOTS_OF_UNITY, ctz(rows)), workspace);
}

export function interpolate(source: usize, target: usize, rows: u32, offset: u64, workspace: usize): void {
  memory.copy(target, source, rows << 3);
  transform(target, rows, inverse(wordAt(ROOTS_OF_UNITY, ctz(rows))), workspace);
  scaleByPowers(target, rows, inverse(rows), inverse(offset));
}
