import type { MemoryLedger } from '../backend/memory-ledger.js';
import type { ColumnStore, StoreShape } from '../store/column-store.js';
import { storeMemoryBytes } from '../store/footprint.js';
import { HostArray } from './host-array.js';

/** A feeder has two saves in flight, and one load. */
const PIECES_FOR_EACH_FEEDER = 3;

/** A gather reads a stored matrix through an array of one segment. This many gathers may run at once. */
const GATHERED_SEGMENTS = 64;

function fixedBytes(shape: StoreShape): number {
  return storeMemoryBytes(shape) + 8 * (shape.entries + GATHERED_SEGMENTS * shape.entryWords);
}

/** A bound on the memory that a `Spill` charges. */
export function spillBytes(shape: StoreShape, feeders: number, pieceWords: number): number {
  return fixedBytes(shape) + 8 * PIECES_FOR_EACH_FEEDER * feeders * pieceWords;
}

/** What the stored matrices of one proof share: the store, its entries, and arrays to carry segments in. */
export class Spill {
  readonly store: ColumnStore;
  readonly segmentRows: number;
  /** The first word of each entry. A block's next row is found here, without reading a segment for it. */
  readonly firstWords: BigUint64Array;
  readonly #ledger: MemoryLedger;
  readonly #shape: StoreShape;
  readonly #pieces: HostArray[] = [];
  readonly #sparePieces: BigUint64Array[] = [];
  #takenEntries = 0;

  constructor(store: ColumnStore, shape: StoreShape, ledger: MemoryLedger) {
    ledger.charge(fixedBytes(shape), 'the column store');
    this.store = store;
    this.segmentRows = shape.entryWords;
    this.firstWords = new BigUint64Array(shape.entries);
    this.#ledger = ledger;
    this.#shape = shape;
  }

  /** Returns the first of `count` unused entries. */
  takeEntries(count: number): number {
    this.#takenEntries += count;
    return this.#takenEntries - count;
  }

  /** Entries can be taken again only if none were taken after them. */
  giveEntries(first: number, count: number): void {
    if (first + count === this.#takenEntries) this.#takenEntries = first;
  }

  /** Lends an array of `words`, the same number in every call. */
  async withPiece(words: number, use: (piece: BigUint64Array) => Promise<void>): Promise<void> {
    if (this.#sparePieces.length === 0) {
      this.#pieces.push(new HostArray(this.#ledger, words, 'segments on their way to the store'));
      this.#sparePieces.push(this.#pieces[this.#pieces.length - 1].words);
    }
    const [piece] = this.#sparePieces.splice(-1);
    try {
      await use(piece);
    } finally {
      this.#sparePieces.push(piece);
    }
  }

  async close(): Promise<void> {
    try {
      await this.store.close();
    } finally {
      this.firstWords.fill(0n);
      for (const piece of this.#pieces) piece.free();
      this.#ledger.release(fixedBytes(this.#shape));
    }
  }
}
