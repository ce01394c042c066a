import type { Felt } from '../../math/field.js';
import { halvesOf } from '../../math/packed/words.js';
import { wipeArrays } from '../../vm/trace.js';
import { invertEach } from '../../math/packed/vector.js';

export const BUFFER_ROWS = 512;

/** Not a power of two, so that the cells of one row fall into different sets of the cache. */
const STRIDE = BUFFER_ROWS + 8;

/** The hash table is the widest, and has the most inverses in a row. */
const MAX_COLUMNS = 67;
const MAX_INVERSES = 4 * BUFFER_ROWS;

/** One of the nine tables. It can give any row, and is fastest when asked for them in order. */
export interface RowWriter {
  /** Sets those cells of a row, padding or not, that are not zero. */
  writeRow(row: number, cells: Cells): void;
  /** Zeroes what the table has derived from the witness. */
  wipe?(): void;
}

/** The cells of one row of one table. Each is set at most once. */
export interface Cells {
  setU32(column: number, value: number): void;
  setWord(column: number, word: Felt): void;
  /** Copies word `index` of an array, given as its halves. */
  copy(column: number, halves: Uint32Array, index: number): void;
  /** Replaces what has been set by its inverse; zero stays zero. */
  invert(column: number): void;
}

/** Lets a table write row by row into a block that stays in the cache, and does the block's inversions in one batch. */
export class RowBuffer implements Cells {
  readonly #words = new BigUint64Array(MAX_COLUMNS * STRIDE);
  readonly #halves = halvesOf(this.#words);
  readonly #inverses = new BigUint64Array(MAX_INVERSES);
  readonly #inverseHalves = halvesOf(this.#inverses);
  readonly #inverseCells = new Uint32Array(MAX_INVERSES);
  #inverseCount = 0;
  #row = 0;

  /** Writes up to `BUFFER_ROWS` rows of a table to its columns, at `offset`. */
  fill(table: RowWriter, firstRow: number, rowCount: number, columns: readonly BigUint64Array[], offset: number): void {
    for (let column = 0; column < columns.length; column++) {
      this.#halves.fill(0, 2 * column * STRIDE, 2 * (column * STRIDE + rowCount));
    }
    for (this.#row = 0; this.#row < rowCount; this.#row++) table.writeRow(firstRow + this.#row, this);
    this.#finishInversions();
    columns.forEach((words, column) => {
      words.set(this.#words.subarray(column * STRIDE, column * STRIDE + rowCount), offset);
    });
  }

  setU32(column: number, value: number): void {
    this.#halves[2 * (column * STRIDE + this.#row)] = value;
  }

  setWord(column: number, word: Felt): void {
    this.#words[column * STRIDE + this.#row] = word;
  }

  copy(column: number, halves: Uint32Array, index: number): void {
    copyWord(halves, index, this.#halves, column * STRIDE + this.#row);
  }

  invert(column: number): void {
    const cell = column * STRIDE + this.#row;
    copyWord(this.#halves, cell, this.#inverseHalves, this.#inverseCount);
    this.#inverseCells[this.#inverseCount++] = cell;
  }

  #finishInversions(): void {
    if (this.#inverseCount > 0) invertEach(this.#inverses.subarray(0, this.#inverseCount));
    for (let i = 0; i < this.#inverseCount; i++) copyWord(this.#inverseHalves, i, this.#halves, this.#inverseCells[i]);
    this.#inverseCount = 0;
  }

  wipe(): void {
    wipeArrays(this.#words, this.#inverses, this.#inverseCells);
  }
}

function copyWord(source: Uint32Array, from: number, target: Uint32Array, to: number): void {
  target[2 * to] = source[2 * from];
  target[2 * to + 1] = source[2 * from + 1];
}
