import { RATE } from '../hash/tip5-constants.js';
import type { Loan, Tile } from '../backend/device.js';
import { sliceRows, type Region } from '../backend/kernels.js';
import type { MemoryLedger } from '../backend/memory-ledger.js';
import { allocationFailure, ResizableBuffer, type Resizable } from './host-array.js';
import type { Feeder } from './feeder.js';
import { splitEvenly } from '../math/runs.js';
import type { Cell, Matrix } from './matrix.js';

/** The most columns of a tiled matrix. A wider matrix is several, side by side. */
export const TILE_COLUMNS = RATE;

interface OwnTile extends Tile {
  readonly firstRow: number;
  readonly rows: number;
  lent?: { readonly feeder: Feeder; readonly loan: Loan; readonly back: Promise<void> };
  /** Copies to or from it that are under way. It is not lent meanwhile. */
  copies: number;
  /** Whether its row 0 may have changed since it was copied to `#heads`. */
  headIsStale: boolean;
}

/** The rows that a block has in common with a tile: `count`, from `skip` of the tile and `at` of the block. */
interface Span {
  readonly tile: OwnTile;
  readonly skip: number;
  readonly at: number;
  readonly count: number;
}

let movable: boolean | undefined;

/** A tile's pages are given back by shrinking its buffer, which must still be possible after it has been moved. */
export function tilesCanMove(): boolean {
  try {
    if (movable !== undefined) return movable;
    const words = newWords(1);
    const moved = structuredClone(words, { transfer: [words.buffer] });
    return (movable = 'resizable' in moved.buffer && moved.buffer.resizable === true);
  } catch {
    return (movable = false);
  }
}

function newWords(length: number): Tile['words'] {
  return new BigUint64Array(new ResizableBuffer(8 * length, { maxByteLength: 8 * length }), 0, length);
}

/**
 * A few columns of the host, cut into tiles of rows. A worker borrows the tiles of a block instead of getting a copy, so
 * the host's thread touches neither their words nor their pages. Parts of a tile, and shared blocks, are copied.
 */
export class TiledMatrix implements Matrix {
  readonly indivisible = true;
  readonly columns: number;
  readonly rows: number;
  readonly #tileRows: number;
  readonly #ledger: MemoryLedger;
  readonly #sweeper: Feeder;
  readonly #tiles: OwnTile[];
  /** Row 0 of each tile as it was when the tile was lent. It is the next row of the block above, another job's. */
  readonly #heads: BigUint64Array;

  /** When the matrix is freed, the worker of `sweeper` zeroes its tiles and gives their pages back. */
  constructor(ledger: MemoryLedger, sweeper: Feeder, columns: number, rows: number, tileRows: number, label: string) {
    this.columns = columns;
    this.rows = rows;
    this.#tileRows = tileRows;
    this.#ledger = ledger;
    this.#sweeper = sweeper;
    ledger.charge(8 * columns * rows, label);
    try {
      this.#tiles = splitEvenly(rows, tileRows).map(({ first: firstRow, count }) => {
        return {
          words: newWords(columns * count),
          firstRow,
          rows: count,
          lent: undefined,
          copies: 0,
          headIsStale: false,
        };
      });
      this.#heads = new BigUint64Array(columns * this.#tiles.length);
    } catch (cause) {
      ledger.release(8 * columns * rows);
      throw allocationFailure(8 * columns * rows, label, cause);
    }
  }

  async load(feeder: Feeder, from: Cell, target: Region, access?: 'shared'): Promise<void> {
    const spans = this.#spans(from.row, target.rows);
    for (const span of access === 'shared' ? spans : await this.#lend(feeder, 'write', target, from.column, spans)) {
      const region = sliceRows(target, span.at, span.count);
      if (span.tile.lent && span.skip + span.count === 1) {
        await feeder.upload(region, (column) =>
          this.#head(span.tile).subarray(from.column + column, from.column + column + 1),
        );
        continue;
      }
      await this.#hold(span.tile);
      await feeder.upload(region, (column) => view(span, from.column + column)).finally(() => span.tile.copies--);
    }
  }

  async save(feeder: Feeder, source: Region, to: Cell): Promise<void> {
    for (const span of await this.#lend(feeder, 'read', source, to.column, this.#spans(to.row, source.rows))) {
      await this.#hold(span.tile);
      span.tile.headIsStale = true;
      await feeder.download(sliceRows(source, span.at, span.count), (column) => view(span, to.column + column));
      feeder.awaitReturn(feeder.device.finish().then(() => void span.tile.copies--));
    }
  }

  async write(_feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    for (const span of this.#spans(to.row, columns[0].length)) {
      await this.#hold(span.tile);
      columns.forEach((words, column) =>
        view(span, to.column + column).set(words.subarray(span.at, span.at + span.count)),
      );
      span.tile.headIsStale = true;
      span.tile.copies--;
    }
  }

  async read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    for (const span of this.#spans(from.row, columns[0].length)) {
      await this.#hold(span.tile);
      columns.forEach((words, column) => words.set(view(span, from.column + column), span.at));
      span.tile.copies--;
    }
  }

  async gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    const words = new BigUint64Array(cells.length);
    for (const [index, { column, row }] of cells.entries()) {
      const tile = this.#tiles[Math.floor(row / this.#tileRows)];
      while (tile.lent) await recall(tile.lent);
      words[index] = tile.words[column * tile.rows + row - tile.firstRow];
    }
    return words;
  }

  free(): void {
    if (this.#tiles.length > 0) this.#ledger.release(8 * this.columns * this.rows);
    const tiles = this.#tiles.splice(0);
    this.#heads.fill(0n);
    for (const tile of tiles.filter(({ lent }) => lent)) void tile.lent!.back.catch(() => {}).then(() => shrink(tile));
    const here = tiles.filter(({ lent }) => !lent);
    const { borrower } = this.#sweeper.device;
    if (!borrower || here.some(({ copies }) => copies > 0)) return here.forEach(shrink);
    if (here.length === 0) return;
    borrower.discard(here);
    // A worker that has failed may not have taken them.
    this.#sweeper.device.finish().catch(() => here.forEach(shrink));
  }

  #head({ firstRow }: OwnTile): BigUint64Array {
    const start = (this.columns * firstRow) / this.#tileRows;
    return this.#heads.subarray(start, start + this.columns);
  }

  #spans(firstRow: number, rows: number): Span[] {
    const tiles = this.#tiles.slice(
      Math.floor(firstRow / this.#tileRows),
      Math.ceil((firstRow + rows) / this.#tileRows),
    );
    return tiles.map((tile) => {
      const [low, high] = [Math.max(firstRow, tile.firstRow), Math.min(firstRow + rows, tile.firstRow + tile.rows)];
      return { tile, skip: low - tile.firstRow, at: low - firstRow, count: high - low };
    });
  }

  /** Lends the whole tiles among the spans, if the device takes tiles. Returns the spans that are left to be copied. */
  async #lend(
    feeder: Feeder,
    action: 'write' | 'read',
    region: Region,
    column: number,
    spans: Span[],
  ): Promise<Span[]> {
    const whole = spans.filter(({ count }) => count === this.#tileRows);
    const { borrower } = feeder.device;
    if (!borrower || whole.length === 0) return spans;
    const tiles = whole.map(({ tile }) => tile);
    const elsewhere = (): OwnTile['lent'] =>
      tiles.find(({ lent }) => lent && (lent.feeder !== feeder || lent.loan.started))?.lent;
    for (let lent = elsewhere(); lent; lent = elsewhere()) await recall(lent);
    if (tiles.some(({ copies }) => copies > 0)) return spans;

    const rows = sliceRows(region, whole[0].at, whole.length * this.#tileRows);
    const loan = borrower.borrow(action, rows, { tiles, column });
    const leaving = tiles.filter(({ lent }) => !lent);
    const back = loan.returned.then(() => leaving.forEach((tile) => (tile.lent = undefined)));
    feeder.awaitReturn(back);
    const lent = { feeder, loan, back };
    for (const tile of leaving) {
      if (tile.headIsStale) this.#head(tile).forEach((_, at, head) => (head[at] = tile.words[at * tile.rows]));
      tile.headIsStale = false;
      tile.lent = lent;
    }
    if (action === 'read') for (const tile of tiles) tile.headIsStale = true;
    return spans.filter(({ count }) => count !== this.#tileRows);
  }

  /** Waits until the tile is here, and keeps it here until `copies` is lowered again. */
  async #hold(tile: OwnTile): Promise<void> {
    while (tile.lent) await recall(tile.lent);
    tile.copies++;
  }
}

/** Discards the contents. A tile that a failed worker kept has none here. */
function shrink({ words }: Tile): void {
  if (words.length > 0) (words.buffer as Resizable).resize?.(0);
}

function recall({ feeder, loan, back }: NonNullable<OwnTile['lent']>): Promise<void> {
  if (!loan.started) feeder.flush();
  return back;
}

function view({ tile, skip, count }: Span, column: number): BigUint64Array {
  return tile.words.subarray(column * tile.rows + skip, column * tile.rows + skip + count);
}
