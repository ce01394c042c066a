import { argumentError, invalidArgument } from '../arguments.js';
import { TritonError } from '../errors.js';
import { allWhenSettled } from '../backend/settling.js';

/** How many entries a store has, and the most words that one may hold. */
export interface StoreShape {
  readonly entries: number;
  readonly entryWords: number;
}

export interface StoreEntry {
  readonly index: number;
  readonly value: BigUint64Array;
}

/**
 * Arrays of words by index, for data that does not fit the memory budget. Calls may overlap; those on one index take
 * effect in the order made. An array given to a call belongs to the store until that call settles.
 */
export interface ColumnStore {
  /** The most room that the values have taken, counted as they are written. */
  readonly peakBytes: number;
  /** The value last set, at its own length: the start of `into` if that is given, else a new array. */
  get(index: number, into?: BigUint64Array): Promise<BigUint64Array>;
  set(index: number, words: BigUint64Array): Promise<void>;
  /** In the order asked for. */
  getMany(indices: readonly number[]): Promise<StoreEntry[]>;
  setMany(entries: readonly StoreEntry[]): Promise<void>;
  /** Deletes the contents. Calls that have not started reject with CLOSED. */
  close(): Promise<void>;
}

export type OpenColumnStore = (shape: StoreShape) => Promise<ColumnStore>;

/** Where a store keeps its values. It is given valid arguments only, and is closed once. */
export interface Shelf {
  readonly peakBytes: number;
  /** Fills `target`, which has the length of the value last written. */
  read(index: number, target: BigUint64Array): Promise<void>;
  write(index: number, words: BigUint64Array): Promise<void>;
  close(): Promise<void>;
}

const NEVER_SET = -1;

export function checkShape(shape: StoreShape): void {
  for (const name of ['entries', 'entryWords'] as const) {
    if (!Number.isInteger(shape[name]) || shape[name] < 0 || shape[name] >= 2 ** 28) {
      throw invalidArgument(name, 'a whole number below 2^28', shape[name]);
    }
  }
}

/** What every form of the store shares: the checks, the length of each value, and the calls on many entries. */
export class ShelfStore implements ColumnStore {
  readonly #shape: StoreShape;
  readonly #shelf: Shelf;
  readonly #lengths: Int32Array;
  #closing: Promise<void> | undefined;

  constructor(shape: StoreShape, shelf: Shelf) {
    this.#shape = shape;
    this.#shelf = shelf;
    this.#lengths = new Int32Array(shape.entries).fill(NEVER_SET);
  }

  get peakBytes(): number {
    return this.#shelf.peakBytes;
  }

  async get(index: number, into?: BigUint64Array): Promise<BigUint64Array> {
    const length = this.#storedLength(index);
    if (into && into.length < length) {
      throw invalidArgument('into', `room for ${length} words`, into.length);
    }
    const target = into ? into.subarray(0, length) : new BigUint64Array(length);
    await this.#shelf.read(index, target);
    return target;
  }

  async set(index: number, words: BigUint64Array): Promise<void> {
    this.#checkEntry(index, words);
    this.#lengths[index] = words.length;
    await this.#shelf.write(index, words);
  }

  async getMany(indices: readonly number[]): Promise<StoreEntry[]> {
    for (const index of indices) this.#storedLength(index);
    return allWhenSettled(indices.map(async (index) => ({ index, value: await this.get(index) })));
  }

  async setMany(entries: readonly StoreEntry[]): Promise<void> {
    for (const { index, value } of entries) this.#checkEntry(index, value);
    await allWhenSettled(entries.map(({ index, value }) => this.set(index, value)));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#shelf.close());
  }

  #checkIndex(index: number): void {
    if (this.#closing) throw storeClosed();
    if (!Number.isInteger(index) || index < 0 || index >= this.#shape.entries) {
      throw invalidArgument('index', `a whole number below ${this.#shape.entries}`, index);
    }
  }

  #checkEntry(index: number, words: BigUint64Array): void {
    this.#checkIndex(index);
    if (words.length > this.#shape.entryWords) {
      throw invalidArgument('words', `at most ${this.#shape.entryWords} words`, words.length);
    }
  }

  #storedLength(index: number): number {
    this.#checkIndex(index);
    const length = this.#lengths[index];
    if (length === NEVER_SET) throw argumentError('index', `entry ${index} has not been set`);
    return length;
  }
}

export function storeClosed(): TritonError {
  return new TritonError('CLOSED', 'the column store is closed');
}
