import type { Felt } from '../math/field.js';
import { halvesOf } from '../math/packed/words.js';
import { KeyIndex } from './key-index.js';
import { WordList } from '../math/packed/word-list.js';

/** A `Map` of this many words takes some 150 MB of the heap. */
const MOST_NATIVE_ENTRIES = 2 ** 21;

/** Keys that nobody chose fill a bucket with 2 on average, and with more than this once in 10^18. */
const LONGEST_CHAIN = 24;

/**
 * A map of words to words, outside the heap, that no choice of keys slows down. A `Map` is no such thing: V8 hashes a
 * bigint by a fixed function that can be inverted.
 */
export class FeltMap implements ReadonlyMap<Felt, Felt> {
  readonly #index = new KeyIndex(1);
  readonly #values = new WordList();
  readonly #key = new BigUint64Array(1);
  readonly #keyHalves = halvesOf(this.#key);

  constructor(entries?: ReadonlyMap<Felt, Felt>) {
    entries?.forEach((value, key) => this.set(key, value));
  }

  get size(): number {
    return this.#index.size;
  }

  /** An own property, so that `structuredClone` throws instead of making an empty object. */
  readonly get = (key: Felt): Felt | undefined => {
    this.#key[0] = key;
    const entry = this.#index.lookUp(this.#keyHalves);
    return entry < 0 || this.#key[0] !== key ? undefined : this.#values.words[entry];
  };

  has(key: Felt): boolean {
    return this.get(key) !== undefined;
  }

  set(key: Felt, value: Felt): this {
    this.#key[0] = key;
    const entry = this.#index.numberOf(this.#keyHalves);
    if (entry === this.#values.length) this.#values.push(value);
    else this.#values.words[entry] = value;
    return this;
  }

  forEach(visit: (value: Felt, key: Felt, map: ReadonlyMap<Felt, Felt>) => void, self?: unknown): void {
    for (let entry = 0; entry < this.size; entry++) {
      visit.call(self, this.#values.words[entry], this.#index.keys.words[entry], this);
    }
  }

  *entries(): MapIterator<[Felt, Felt]> {
    for (let entry = 0; entry < this.size; entry++) yield [this.#index.keys.words[entry], this.#values.words[entry]];
  }

  keys(): MapIterator<Felt> {
    return this.#index.keys.words.subarray(0, this.size).values();
  }

  values(): MapIterator<Felt> {
    return this.#values.words.subarray(0, this.size).values();
  }

  [Symbol.iterator](): MapIterator<[Felt, Felt]> {
    return this.entries();
  }

  /** For a caller: a real `Map`, unless that would be huge or take quadratic time. Do not use this one afterwards. */
  release(): ReadonlyMap<Felt, Felt> {
    if (this.size > MOST_NATIVE_ENTRIES || collideInV8(this.#index.keys.words.subarray(0, this.size))) return this;
    const native = new Map<Felt, Felt>();
    this.forEach((value, key) => native.set(key, value));
    this.wipe();
    return native;
  }

  wipe(): void {
    this.#index.wipe();
    this.#values.wipe();
    this.#key.fill(0n);
  }
}

/** A `Map` has a bucket for each two entries of its capacity, which is a power of two. */
function collideInV8(keys: BigUint64Array): boolean {
  if (keys.length <= LONGEST_CHAIN) return false;
  const chains = new Uint8Array(2 ** (31 - Math.clz32(keys.length - 1)));
  for (let entry = 0; entry < keys.length; entry++) {
    if (++chains[hashInV8(keys[entry]) & (chains.length - 1)] > LONGEST_CHAIN) return true;
  }
  return false;
}

/** Thomas Wang's hash of 64 bits to 32. */
function hashInV8(key: bigint): number {
  let hash = BigInt.asUintN(64, key * 0x3_ffffn - 1n);
  hash = BigInt.asUintN(64, (hash ^ (hash >> 31n)) * 21n);
  hash = BigInt.asUintN(64, (hash ^ (hash >> 11n)) * 65n);
  return Number(BigInt.asUintN(30, hash ^ (hash >> 22n)));
}
