// Tip5 on the calling thread. All words are canonical.
import { DIGEST_WORDS } from './digest.js';
import { RATE, ROUNDS, STATE_WORDS } from './tip5-constants.js';
import { hostExports, PIECE_WORDS, scratch, stage } from '../runtime/host.js';

const TRACE_WORDS = (ROUNDS + 1) * STATE_WORDS;

/** Permutes the 16 words of `state` in place. */
export function permute(state: BigUint64Array): void {
  const { address, words } = scratch();
  words.set(state);
  hostExports().absorbBlocks(address, address, 1);
  for (let word = 0; word < STATE_WORDS; word++) state[word] = words[word];
}

/** Permutes `state` in place, and writes 96 words to `rounds`: the state before round 0, and after each round. */
export function permutationTrace(state: BigUint64Array, rounds: BigUint64Array): void {
  const { address, words } = scratch();
  words.set(state);
  hostExports().tracePermutation(address);
  for (let word = 0; word < TRACE_WORDS; word++) rounds[word] = words[word];
  for (let word = 0; word < STATE_WORDS; word++) state[word] = words[TRACE_WORDS - STATE_WORDS + word];
}

/** For each 10 of `words`, overwrites the rate of `state` with them and permutes it. */
export function absorbBlocks(state: BigUint64Array, words: BigUint64Array): void {
  const pieceWords = Math.min(words.length, PIECE_WORDS - (PIECE_WORDS % RATE));
  const [sponge, blocks] = stage(STATE_WORDS, pieceWords);
  sponge.words.set(state);
  for (let at = 0; at < words.length; at += pieceWords) {
    const piece = words.subarray(at, at + pieceWords);
    blocks.words.set(piece);
    hostExports().absorbBlocks(sponge.address, blocks.address, piece.length / RATE);
  }
  state.set(sponge.words);
}

/** Feeds whole rows to `hash` piece by piece, and collects a digest for each. */
function digestRows(
  words: BigUint64Array,
  rowWords: number,
  hash: (source: number, target: number, rows: number) => void,
): BigUint64Array {
  const rows = words.length / rowWords;
  const pieceRows = Math.min(rows, 8 * Math.ceil(PIECE_WORDS / 8 / Math.max(rowWords, DIGEST_WORDS)));
  const [source, target] = stage(pieceRows * rowWords, pieceRows * DIGEST_WORDS);
  const digests = new BigUint64Array(rows * DIGEST_WORDS);
  for (let row = 0; row < rows; row += pieceRows) {
    const count = Math.min(pieceRows, rows - row);
    source.words.set(words.subarray(row * rowWords, (row + count) * rowWords));
    hash(source.address, target.address, count);
    digests.set(target.words.subarray(0, count * DIGEST_WORDS), row * DIGEST_WORDS);
  }
  return digests;
}

/** The variable-length hash of each row of `rowWords` words, 1 or more: 5 words for each row. */
export function hashRows(words: BigUint64Array, rowWords: number): BigUint64Array {
  return digestRows(words, rowWords, (source, target, rows) =>
    hostExports().absorb(source, 8, 8 * rowWords, rowWords, target, 8, 8 * DIGEST_WORDS, rows, true, true),
  );
}

/** The fixed-length hash of each 10 words: 5 words for each. */
export function hashPairs(words: BigUint64Array): BigUint64Array {
  return digestRows(words, RATE, (source, target, pairs) =>
    hostExports().hashPairs(source, target, 8, 8 * DIGEST_WORDS, pairs),
  );
}
