import { sliceColumns, sliceRows, type Region } from '../backend/kernels.js';
import type { Feeder } from './feeder.js';
import { splitEvenly } from '../math/runs.js';
import type { Spill } from './spill.js';
import type { Cell, Matrix } from './matrix.js';

/** The part of one entry that a block covers: `count` words, from `skip` of the entry and `row` of the block. */
interface Span {
  readonly entry: number;
  readonly skip: number;
  readonly count: number;
  readonly column: number;
  readonly row: number;
}

export function storedEntries(columns: number, rows: number, segmentRows: number): number {
  return columns * Math.ceil(rows / segmentRows);
}

/** A matrix in the column store. An entry is one segment of one column, so both columns and row blocks can be loaded. */
export class StoredMatrix implements Matrix {
  readonly columns: number;
  readonly rows: number;
  readonly #spill: Spill;
  readonly #firstEntry: number;
  #freed = false;

  constructor(spill: Spill, columns: number, rows: number) {
    this.columns = columns;
    this.rows = rows;
    this.#spill = spill;
    this.#firstEntry = spill.takeEntries(storedEntries(columns, rows, spill.segmentRows));
  }

  async load(feeder: Feeder, from: Cell, target: Region): Promise<void> {
    const { segmentRows, firstWords } = this.#spill;
    const last = { column: from.column, row: from.row + target.rows - 1 };
    const endsOnFirstWord = last.row % segmentRows === 0;
    for (const spans of this.#pieces(feeder, from, target.columns, target.rows - (endsOnFirstWord ? 1 : 0))) {
      await this.#spill.withPiece(feeder.sizes.pieceWords, async (piece) => {
        const segments = await Promise.all(
          spans.map(({ entry }, slot) => this.#spill.store.get(entry, piece.subarray(slot * segmentRows))),
        );
        await feeder.reserve(spans.reduce((words, { count }) => words + count, 0));
        spans.forEach((span, slot) =>
          feeder.device.write(within(target, span), [segments[slot].subarray(span.skip, span.skip + span.count)]),
        );
      });
    }
    if (endsOnFirstWord) {
      await feeder.upload(sliceRows(target, target.rows - 1, 1), (column) => {
        const entry = this.#entryOf({ column: last.column + column, row: last.row });
        return firstWords.subarray(entry, entry + 1);
      });
    }
  }

  async save(feeder: Feeder, source: Region, to: Cell): Promise<void> {
    const { pieceWords } = feeder.sizes;
    for (const spans of this.#pieces(feeder, to, source.columns, source.rows)) {
      await feeder.startSave(pieceWords, () =>
        this.#spill.withPiece(pieceWords, async (piece) => {
          const segments = spans.map(({ count }, slot) =>
            piece.subarray(slot * this.#spill.segmentRows).subarray(0, count),
          );
          await Promise.all(spans.map((span, slot) => feeder.device.read(within(source, span), [segments[slot]])));
          await this.#set(spans, segments);
        }),
      );
    }
  }

  write(_feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    const spans = this.#spans(to, columns.length, columns[0].length);
    const segments = spans.map(({ column, row, count }) => columns[column].subarray(row, row + count));
    return this.#set(spans, segments);
  }

  async read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    const segment = new BigUint64Array(this.#spill.segmentRows);
    for (const { entry, skip, count, column, row } of this.#spans(from, columns.length, columns[0].length)) {
      await this.#spill.store.get(entry, segment);
      columns[column].set(segment.subarray(skip, skip + count), row);
    }
    segment.fill(0n);
  }

  async gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    const words = new BigUint64Array(cells.length);
    const segment = new BigUint64Array(this.#spill.segmentRows);
    const entries = cells.map((cell) => this.#entryOf(cell));
    let held = -1;
    for (const index of [...cells.keys()].sort((a, b) => entries[a] - entries[b])) {
      if (entries[index] !== held) await this.#spill.store.get((held = entries[index]), segment);
      words[index] = segment[cells[index].row % segment.length];
    }
    segment.fill(0n);
    return words;
  }

  /** The contents are deleted with the store. */
  free(): void {
    if (!this.#freed)
      this.#spill.giveEntries(this.#firstEntry, storedEntries(this.columns, this.rows, this.#spill.segmentRows));
    this.#freed = true;
  }

  #entryOf({ column, row }: Cell): number {
    const { segmentRows } = this.#spill;
    return this.#firstEntry + storedEntries(column, this.rows, segmentRows) + Math.floor(row / segmentRows);
  }

  #spans(corner: Cell, columns: number, rows: number): Span[] {
    const { segmentRows } = this.#spill;
    const spans: Span[] = [];
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows;) {
        const skip = (corner.row + row) % segmentRows;
        const count = Math.min(rows - row, segmentRows - skip);
        const entry = this.#entryOf({ column: corner.column + column, row: corner.row + row });
        spans.push({ entry, skip, count, column, row });
        row += count;
      }
    }
    return spans;
  }

  #pieces(feeder: Feeder, corner: Cell, columns: number, rows: number): Span[][] {
    const spans = this.#spans(corner, columns, rows);
    const pieces = splitEvenly(spans.length, feeder.sizes.pieceWords / this.#spill.segmentRows);
    return pieces.map(({ first, count }) => spans.slice(first, first + count));
  }

  #set(spans: readonly Span[], segments: readonly BigUint64Array[]): Promise<void> {
    return this.#spill.store.setMany(
      spans.map(({ entry, skip }, slot) => {
        if (skip !== 0) throw new RangeError(`a block starts at word ${skip} of a segment`);
        this.#spill.firstWords[entry] = segments[slot][0];
        return { index: entry, value: segments[slot] };
      }),
    );
  }
}

function within(block: Region, { column, row, count }: Span): Region {
  return sliceRows(sliceColumns(block, column, 1), row, count);
}
