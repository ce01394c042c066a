import type { Region } from '../backend/kernels.js';
import type { MemoryLedger } from '../backend/memory-ledger.js';
import { HostArray } from './host-array.js';
import type { Feeder } from './feeder.js';
import type { Cell, Matrix } from './matrix.js';

/** Well below the largest ArrayBuffer that browsers give. */
export const MAX_HOST_MATRIX_WORDS = 2 ** 26;

/** A matrix in the host's memory, from which blocks pass through the workers. */
export class HostMatrix implements Matrix {
  readonly columns: number;
  readonly rows: number;
  readonly #array: HostArray;

  constructor(ledger: MemoryLedger, columns: number, rows: number, label: string) {
    this.columns = columns;
    this.rows = rows;
    this.#array = new HostArray(ledger, columns * rows, label, 'prompt');
  }

  load(feeder: Feeder, from: Cell, target: Region): Promise<void> {
    return feeder.upload(target, (column) => this.#view(from, column, target.rows));
  }

  save(feeder: Feeder, source: Region, to: Cell): Promise<void> {
    return feeder.download(source, (column) => this.#view(to, column, source.rows));
  }

  async write(_feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    columns.forEach((words, column) => this.#view(to, column, words.length).set(words));
  }

  async read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    columns.forEach((words, column) => words.set(this.#view(from, column, words.length)));
  }

  async gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    return BigUint64Array.from(cells, ({ column, row }) => this.#array.words[column * this.rows + row]);
  }

  free(): void {
    this.#array.free();
  }

  #view(corner: Cell, column: number, rows: number): BigUint64Array {
    const start = (corner.column + column) * this.rows + corner.row;
    return this.#array.words.subarray(start, start + rows);
  }
}
