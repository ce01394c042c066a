import { sliceColumns, type Region } from '../backend/kernels.js';
import type { Feeder } from './feeder.js';
import type { Cell, ColumnSource, Matrix } from './matrix.js';

/** Where a run of joined columns meets one part: `count` columns, from `column` of the part and `at` of the run. */
interface Overlap<Part> {
  readonly part: Part;
  readonly column: number;
  readonly at: number;
  readonly count: number;
}

export function overlaps<Part extends ColumnSource>(
  parts: readonly Part[],
  first: number,
  columns: number,
): Overlap<Part>[] {
  const found: Overlap<Part>[] = [];
  let start = 0;
  for (const part of parts) {
    const [low, high] = [Math.max(first, start), Math.min(first + columns, start + part.columns)];
    if (low < high) found.push({ part, column: low - start, at: low - first, count: high - low });
    start += part.columns;
  }
  return found;
}

/** Sources side by side, as long as the shortest. */
export class JoinedSource<Part extends ColumnSource = ColumnSource> implements ColumnSource {
  readonly columns: number;
  readonly rows: number;
  readonly parts: readonly Part[];

  constructor(parts: readonly Part[]) {
    this.parts = parts;
    this.columns = parts.reduce((sum, part) => sum + part.columns, 0);
    this.rows = Math.min(...parts.map((part) => part.rows));
  }

  async load(feeder: Feeder, from: Cell, target: Region, access?: 'shared'): Promise<void> {
    for (const { part, column, at, count } of overlaps(this.parts, from.column, target.columns)) {
      await part.load(feeder, { column, row: from.row }, sliceColumns(target, at, count), access);
    }
  }

  place({ column, row }: Cell, columns: number, rows: number): Region | undefined {
    const [only, other] = overlaps(this.parts, column, columns);
    return other ? undefined : only.part.place?.({ column: only.column, row }, columns, rows);
  }
}

/** The sources that are joined in this one, however deeply. */
export function partsOf(source: ColumnSource): ColumnSource[] {
  return source instanceof JoinedSource ? source.parts.flatMap(partsOf) : [source];
}

/** One matrix in several buffers, or partly in the store. */
export class JoinedMatrix extends JoinedSource<Matrix> implements Matrix {
  async save(feeder: Feeder, source: Region, to: Cell): Promise<void> {
    for (const { part, column, at, count } of overlaps(this.parts, to.column, source.columns)) {
      await part.save(feeder, sliceColumns(source, at, count), { column, row: to.row });
    }
  }

  async write(feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    for (const { part, column, at, count } of overlaps(this.parts, to.column, columns.length)) {
      await part.write(feeder, { column, row: to.row }, columns.slice(at, at + count));
    }
  }

  async read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    await Promise.all(
      overlaps(this.parts, from.column, columns.length).map(({ part, column, at, count }) =>
        part.read({ column, row: from.row }, columns.slice(at, at + count)),
      ),
    );
  }

  async gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    const words = new BigUint64Array(cells.length);
    await Promise.all(
      overlaps(this.parts, 0, this.columns).map(async ({ part, at, count }) => {
        const own = [...cells.keys()].filter((index) => cells[index].column >= at && cells[index].column < at + count);
        const found = await part.gather(own.map((index) => ({ ...cells[index], column: cells[index].column - at })));
        own.forEach((index, position) => (words[index] = found[position]));
      }),
    );
    return words;
  }

  free(): void {
    for (const part of this.parts) part.free();
  }
}
