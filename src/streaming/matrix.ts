import { sliceRows, type Region } from '../backend/kernels.js';
import { base, type Felt } from '../math/field.js';
import type { Feeder } from './feeder.js';

export interface Cell {
  readonly column: number;
  readonly row: number;
}

/** Columns of words that can be brought to a device, block by block. */
export interface ColumnSource {
  readonly columns: number;
  readonly rows: number;
  /** Whether its columns are lent together, so that two jobs which each took some would wait for each other. */
  readonly indivisible?: boolean;
  /** Queues the block that starts at `from` and has the shape of `target`. Other jobs may need a `shared` one too. */
  load(feeder: Feeder, from: Cell, target: Region, access?: 'shared'): Promise<void>;
  /** Where a block lies, if that is one buffer of the device. Kernels then work on it with no copy. */
  place?(corner: Cell, columns: number, rows: number): Region | undefined;
}

/**
 * Columns kept on the host, on the device or in the store. A block that is saved or written starts at a multiple of
 * the workspace's `segmentRows`, and ends at one or with the matrix. It can be read after the pass that saved it.
 */
export interface Matrix extends ColumnSource {
  save(feeder: Feeder, source: Region, to: Cell): Promise<void>;
  /** The arrays have one length, and may be reused when this resolves. */
  write(feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void>;
  /** Fills arrays of one length. Reads and gathers that start in one synchronous run share one readback. */
  read(from: Cell, columns: readonly BigUint64Array[]): Promise<void>;
  gather(cells: readonly Cell[]): Promise<BigUint64Array>;
  /** Gives the memory back. A second call does nothing. */
  free(): void;
}

/** Rows past the end of the source are zero, as the higher coefficients of a polynomial are. */
export function zeroExtended(source: ColumnSource, rows: number): ColumnSource {
  return {
    columns: source.columns,
    rows,
    async load(feeder, from, target) {
      const present = Math.min(target.rows, source.rows - from.row);
      if (present < target.rows) feeder.run({ kernel: 'clear', target });
      if (present > 0) await source.load(feeder, from, sliceRows(target, 0, present));
    },
  };
}

/** One column whose row r is start·ratio^r, made on the device. */
export function geometricColumn(start: Felt, ratio: Felt, rows: number): ColumnSource {
  return {
    columns: 1,
    rows,
    async load(feeder, from, target) {
      const starts = [base.mul(start, base.pow(ratio, from.row))];
      feeder.run({ kernel: 'powers', target, words: 1, starts, ratios: [ratio] });
    },
  };
}

/** Arrays of one length, which stay the caller's. */
export function hostColumns(columns: readonly BigUint64Array[]): ColumnSource {
  return {
    columns: columns.length,
    rows: columns[0].length,
    load: (feeder, from, target) =>
      feeder.upload(target, (column) => columns[from.column + column].subarray(from.row, from.row + target.rows)),
  };
}
