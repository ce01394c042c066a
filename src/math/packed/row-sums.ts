import type { XFelt } from '../extension.js';
import { hostExports, PIECE_WORDS, stage } from '../../runtime/host.js';
import { DOT_SCRATCH_WORDS } from '../../runtime/scratch-sizes.js';

/** For each row of as many words as there are weights, the sum of weight times word. */
export function weightedRowSums(rows: BigUint64Array, weights: readonly XFelt[]): XFelt[] {
  const width = weights.length;
  const pieceRows = Math.ceil(PIECE_WORDS / width);
  const [piece, planes, target, scratch] = stage(pieceRows * width, 3 * width, 3 * pieceRows, DOT_SCRATCH_WORDS);
  weights.forEach((weight, column) => {
    for (let word = 0; word < 3; word++) planes.words[word * width + column] = weight[word];
  });

  const sums: XFelt[] = [];
  for (let at = 0; at < rows.length; at += piece.words.length) {
    const words = rows.subarray(at, at + piece.words.length);
    const count = words.length / width;
    piece.words.set(words);
    target.words.fill(0n);
    const operands = [piece.address, 8 * width, count, planes.address, 8 * width, 3] as const;
    hostExports().dot(...operands, target.address, 8 * count, width, scratch.address);
    for (let row = 0; row < count; row++) {
      sums.push([target.words[row], target.words[count + row], target.words[2 * count + row]]);
    }
  }
  return sums;
}
