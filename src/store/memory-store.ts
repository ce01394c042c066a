import { checkShape, ShelfStore, type ColumnStore, type Shelf, type StoreShape } from './column-store.js';

class MemoryShelf implements Shelf {
  peakBytes = 0;
  #bytes = 0;
  readonly #values = new Map<number, BigUint64Array>();

  async read(index: number, target: BigUint64Array): Promise<void> {
    target.set(this.#values.get(index)!);
  }

  async write(index: number, words: BigUint64Array): Promise<void> {
    const old = this.#values.get(index);
    if (old?.length === words.length) return old.set(words);
    old?.fill(0n);
    this.#values.set(index, words.slice());
    this.#bytes += words.byteLength - (old?.byteLength ?? 0);
    this.peakBytes = Math.max(this.peakBytes, this.#bytes);
  }

  async close(): Promise<void> {
    for (const value of this.#values.values()) value.fill(0n);
    this.#values.clear();
  }
}

/** Holds a copy of each value that has been set, and zeroes it on closing. The caller accounts for that memory. */
export async function openMemoryStore(shape: StoreShape): Promise<ColumnStore> {
  checkShape(shape);
  return new ShelfStore(shape, new MemoryShelf());
}
