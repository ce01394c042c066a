// Hashing of rows, four at a time. A stride is the bytes from one column to the next, and a step from row to row.
import { CAPACITY, DIGEST_WORDS, RATE } from './generated/constants';
import { permute, setStateWord, stateWord } from './lib/permutation';

const LANES: u32 = 4;

/** Sets `count` words of the states from `lanes` rows. The other states repeat the last row. */
function readWords(word: u32, count: u32, at: usize, stride: usize, step: usize, lanes: u32): void {
  const end = word + count;
  if (step == 8 && lanes == LANES) {
    for (; word < end; word++, at += stride) setStateWord(word, v128.load(at), v128.load(at, 16));
    return;
  }
  const second = min<u32>(1, lanes - 1) * step;
  const third = min<u32>(2, lanes - 1) * step;
  const fourth = (lanes - 1) * step;
  for (; word < end; word++, at += stride) {
    const first = v128.load64_lane(at + second, v128.load64_zero(at), 1);
    setStateWord(word, first, v128.load64_lane(at + fourth, v128.load64_zero(at + third), 1));
  }
}

function fillWords(word: u32, count: u32, value: u64): void {
  for (const end = word + count; word < end; word++) setStateWord(word, i64x2.splat(value), i64x2.splat(value));
}

function writeWords(word: u32, count: u32, at: usize, stride: usize, step: usize, lanes: u32): void {
  for (const end = word + count; word < end; word++, at += stride) {
    const values = stateWord(word);
    for (let lane: u32 = 0; lane < lanes; lane++) store<u64>(at + lane * step, load<u64>(values + 8 * lane));
  }
}

/** The kernel `absorb`. */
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
  for (let row: u32 = 0; row < rows; row += LANES, source += LANES * sourceStep, state += LANES * stateStep) {
    const lanes = min(LANES, rows - row);
    if (first) fillWords(RATE, CAPACITY, 0);
    else readWords(RATE, CAPACITY, state, stateStride, stateStep, lanes);
    let column: u32 = 0;
    for (; column + RATE <= columns; column += RATE) {
      readWords(0, RATE, source + column * sourceStride, sourceStride, sourceStep, lanes);
      permute();
    }
    if (last) {
      const rest = columns - column;
      readWords(0, rest, source + column * sourceStride, sourceStride, sourceStep, lanes);
      fillWords(rest, 1, 1);
      fillWords(rest + 1, RATE - 1 - rest, 0);
      permute();
      writeWords(0, DIGEST_WORDS, state, stateStride, stateStep, lanes);
    } else {
      writeWords(RATE, CAPACITY, state, stateStride, stateStep, lanes);
    }
  }
}

/** Digest i of `parents` becomes the hash of the digests 2i and 2i + 1 of `children`. */
export function hashPairs(children: usize, parents: usize, stride: usize, step: usize, count: u32): void {
  for (let pair: u32 = 0; pair < count; pair += LANES, children += 2 * LANES * step, parents += LANES * step) {
    const lanes = min(LANES, count - pair);
    readWords(0, DIGEST_WORDS, children, stride, 2 * step, lanes);
    readWords(DIGEST_WORDS, DIGEST_WORDS, children + step, stride, 2 * step, lanes);
    fillWords(RATE, CAPACITY, 1);
    permute();
    writeWords(0, DIGEST_WORDS, parents, stride, step, lanes);
  }
}
