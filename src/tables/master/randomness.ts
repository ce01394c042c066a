// One seed keys a stream for each use. These offsets are the crate's, so that a seed gives its proof.
import { AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { range } from '../../math/runs.js';
import { seededWords } from '../../hash/seeded-stream.js';

export const STREAM = {
  mainRandomizer: (column: number): number => column,
  auxRandomizer: (column: number): number => MAIN_COLUMNS + column,
  batchColumn: MAIN_COLUMNS + AUX_COLUMNS,
  quotientRandomizer: MAIN_COLUMNS + AUX_COLUMNS + 1,
};

/** The three word columns of `count` random extension elements. */
export function randomExtensionColumn(seed: Uint8Array, stream: number, count: number): BigUint64Array[] {
  const words = seededWords(seed, stream, 3 * count);
  const columns = range(3).map((word) => {
    const column = new BigUint64Array(count);
    for (let row = 0; row < count; row++) column[row] = words[3 * row + word];
    return column;
  });
  words.fill(0n);
  return columns;
}
