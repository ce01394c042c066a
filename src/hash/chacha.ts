import type { Address } from '../runtime/exports.js';
import { hostExports, PIECE_WORDS, stage } from '../runtime/host.js';

/** From assemblyscript/host/chacha.ts. */
export interface ChaChaExports {
  chachaBlocks(target: Address, key: Address, firstBlock: number, blocks: number): void;
  sampleElements(target: Address, draws: Address, count: number): number;
}

const BLOCK_DRAWS = 8;

/** Field elements sampled from ChaCha12's key stream. The key is four words. Nothing of either stays in Wasm. */
export function chachaElements(key: BigUint64Array, count: number): BigUint64Array {
  const wasm = hostExports<ChaChaExports>();
  const pieceWords = Math.min(count, PIECE_WORDS / 2);
  // A piece takes up to two draws for each element, and may start anywhere in a block.
  const blocks = Math.ceil((2 * pieceWords) / BLOCK_DRAWS) + 1;
  const staged = stage(key.length, BLOCK_DRAWS * blocks, pieceWords);
  const [stagedKey, draws, piece] = staged;
  stagedKey.words.set(key);

  const elements = new BigUint64Array(count);
  for (let first = 0, used = 0; first < count; first += pieceWords) {
    const words = Math.min(pieceWords, count - first);
    wasm.chachaBlocks(draws.address, stagedKey.address, Math.floor(used / BLOCK_DRAWS), blocks);
    used += wasm.sampleElements(piece.address, draws.address + 8 * (used % BLOCK_DRAWS), words);
    elements.set(piece.words.subarray(0, words), first);
  }
  for (const { words } of staged) words.fill(0n);
  return elements;
}
