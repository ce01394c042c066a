import { WordList } from '../math/packed/word-list.js';

/** Keys that differ only in these low bits get neighbouring slots, so that a walk through RAM stays in the cache. */
const RUN_MASK = 15;
/** Steps over such a run. It is odd, so it reaches every slot. */
const PROBE_STEP = RUN_MASK + 2;

/** Keys have up to this many bytes. */
const KEY_BYTES = 16;

let byteHashes: Int32Array | undefined;

/**
 * A key's hash is the xor of a random number for each of its bytes. That is simple tabulation, under which probing takes
 * constant expected time for any keys that were chosen without knowing the numbers. No result depends on them.
 */
function randomByteHashes(): Int32Array {
  return (byteHashes ??= crypto.getRandomValues(new Int32Array(256 * KEY_BYTES)));
}

/**
 * Numbers distinct keys 0, 1, 2, … in the order in which they first appear. A hash table in typed arrays: unlike a `Map`
 * it can be wiped, its size is known, and it does not stop at 2^24 entries.
 */
export class KeyIndex {
  size = 0;
  /** Key i takes the words from `i·keyWords`. */
  readonly keys = new WordList();
  /** Open addressing, at most half full. A slot holds 1 + the key's number, or 0. */
  #slots = new Uint32Array(64);
  readonly #byteHashes = randomByteHashes();
  readonly #keyWords: number;

  constructor(keyWords: number) {
    this.#keyWords = keyWords;
  }

  /** The number of the key with these 32-bit halves. A new key gets the number `size`, which then grows. */
  numberOf(key: Uint32Array): number {
    const slot = this.#find(key, 0);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    const { keys } = this;
    keys.reserve(this.#keyWords);
    for (let half = 0; half < key.length; half++) keys.halves[2 * keys.length + half] = key[half];
    keys.length += this.#keyWords;
    this.#slots[slot] = ++this.size;
    if (2 * this.size > this.#slots.length) this.#grow();
    return this.size - 1;
  }

  /** The number of a key, or −1 if it has none. */
  lookUp(key: Uint32Array): number {
    return this.#slots[this.#find(key, 0)] - 1;
  }

  /** The slot that holds the key at `source[offset…]`, or the empty one where it belongs. */
  #find(source: Uint32Array, offset: number): number {
    const slots = this.#slots;
    const byteHashes = this.#byteHashes;
    const known = this.keys.halves;
    const halves = 2 * this.#keyWords;
    const placeInRun = source[offset] & RUN_MASK;
    let hash = 0;
    for (let half = 0, table = 0; half < halves; half++, table += 1024) {
      const bytes = source[offset + half] ^ (half === 0 ? placeInRun : 0);
      hash ^= byteHashes[table + (bytes & 255)] ^ byteHashes[table + 256 + ((bytes >>> 8) & 255)];
      hash ^= byteHashes[table + 512 + ((bytes >>> 16) & 255)] ^ byteHashes[table + 768 + (bytes >>> 24)];
    }
    const mask = slots.length - 1;
    for (let slot = (hash + placeInRun) & mask; ; slot = (slot + PROBE_STEP) & mask) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * halves;
      let equal = 0;
      while (equal < halves && known[start + equal] === source[offset + equal]) equal++;
      if (equal === halves) return slot;
    }
  }

  #grow(): void {
    this.#slots = new Uint32Array(2 * this.#slots.fill(0).length);
    for (let number = 0; number < this.size; number++) {
      this.#slots[this.#find(this.keys.halves, 2 * this.#keyWords * number)] = number + 1;
    }
  }

  get allocatedBytes(): number {
    return this.keys.allocatedBytes + 2 * this.#slots.byteLength;
  }

  wipe(): void {
    this.keys.wipe();
    this.#slots.fill(0);
  }
}
