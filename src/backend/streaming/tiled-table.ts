import { RATE } from '../../hash/tip5-constants.js';
import type { Loan, Tile } from '../device.js';
import { sliceRows, type Region } from '../kernels.js';
import type { MemoryLedger } from '../memory-ledger.js';
import { allocationFailure, ResizableBuffer, type Resizable } from './host-array.js';
import type { Lane } from './lane.js';
import { splitEvenly } from './runs.js';
import type { Cell, Table } from './table.js';

/** The most columns of a tiled table. A wider table is several, side by side. */
export const TILE_COLUMNS = RATE;

interface OwnTile extends Tile {
  readonly firstRow: number;
  readonly rows: number;
  lent?: { readonly lane: Lane; readonly loan: Loan; readonly back: Promise<void> };
  /** Copies to or from it that are under way. It is not lent meanwhile. */
  copies: number;
  /** Row 0 as it was when the tile left, which the job with the block above needs. */
  readonly head: BigUint64Array;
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
export class TiledTable implements Table {
  readonly indivisible = true;
  readonly columns: number;
  readonly rows: number;
  readonly #tileRows: number;
  readonly #ledger: MemoryLedger;
  readonly #tiles: OwnTile[];

  constructor(ledger: MemoryLedger, columns: number, rows: number, tileRows: number, label: string) {
    this.columns = columns;
    this.rows = rows;
    this.#tileRows = tileRows;
    this.#ledger = ledger;
    ledger.charge(8 * columns * rows, label);
    try {
      this.#tiles = splitEvenly(rows, tileRows).map(({ first: firstRow, count }) => {
        const [words, head] = [newWords(columns * count), new BigUint64Array(columns)];
        return { words, firstRow, rows: count, lent: undefined, copies: 0, head, headIsStale: false };
      });
    } catch (cause) {
      ledger.release(8 * columns * rows);
      throw allocationFailure(8 * columns * rows, label, cause);
    }
  }

  async load(lane: Lane, from: Cell, target: Region, access?: 'shared'): Promise<void> {
    const spans = this.#spans(from.row, target.rows);
    for (const span of access === 'shared' ? spans : await this.#lend(lane, 'write', target, from.column, spans)) {
      const region = sliceRows(target, span.at, span.count);
      if (span.tile.lent && span.skip + span.count === 1) {
        await lane.upload(region, (column) => span.tile.head.subarray(from.column + column, from.column + column + 1));
        continue;
      }
      await this.#hold(span.tile);
      await lane.upload(region, (column) => view(span, from.column + column)).finally(() => span.tile.copies--);
    }
  }

  async save(lane: Lane, source: Region, to: Cell): Promise<void> {
    for (const span of await this.#lend(lane, 'read', source, to.column, this.#spans(to.row, source.rows))) {
      await this.#hold(span.tile);
      span.tile.headIsStale = true;
      await lane.download(sliceRows(source, span.at, span.count), (column) => view(span, to.column + column));
      lane.awaitReturn(lane.device.finish().then(() => void span.tile.copies--));
    }
  }

  async write(_lane: Lane, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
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
    for (const tile of this.#tiles.splice(0)) {
      tile.head.fill(0n);
      // Shrinking discards the contents. A tile that a failed worker kept has none here.
      const discard = (): void => void (tile.words.length > 0 && (tile.words.buffer as Resizable).resize?.(0));
      if (tile.lent) tile.lent.back.then(discard, discard);
      else discard();
    }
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
  async #lend(lane: Lane, action: 'write' | 'read', region: Region, column: number, spans: Span[]): Promise<Span[]> {
    const whole = spans.filter(({ count }) => count === this.#tileRows);
    if (!lane.device.borrow || whole.length === 0) return spans;
    const tiles = whole.map(({ tile }) => tile);
    const elsewhere = (): OwnTile['lent'] =>
      tiles.find(({ lent }) => lent && (lent.lane !== lane || lent.loan.started))?.lent;
    for (let lent = elsewhere(); lent; lent = elsewhere()) await recall(lent);
    if (tiles.some(({ copies }) => copies > 0)) return spans;

    const rows = sliceRows(region, whole[0].at, whole.length * this.#tileRows);
    const loan = lane.device.borrow(action, rows, { tiles, column });
    const leaving = tiles.filter(({ lent }) => !lent);
    const back = loan.returned.then(() => leaving.forEach((tile) => (tile.lent = undefined)));
    lane.awaitReturn(back);
    const lent = { lane, loan, back };
    for (const tile of leaving) {
      if (tile.headIsStale) for (let at = 0; at < this.columns; at++) tile.head[at] = tile.words[at * tile.rows];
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

function recall({ lane, loan, back }: NonNullable<OwnTile['lent']>): Promise<void> {
  if (!loan.started) lane.flush();
  return back;
}

function view({ tile, skip, count }: Span, column: number): BigUint64Array {
  return tile.words.subarray(column * tile.rows + skip, column * tile.rows + skip + count);
}
