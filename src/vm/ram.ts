import type { Felt } from '../math/field.js';
import { halvesOf } from '../math/packed/words.js';
import { FeltMap } from './felt-map.js';
import { KeyIndex } from './key-index.js';
import { WordList } from '../math/packed/word-list.js';

/** The VM's memory. An address gets a cell when it is first touched; until then it has its initial value, or 0. */
export class Ram {
  readonly values = new WordList();
  readonly #index = new KeyIndex(1);
  readonly #key = new BigUint64Array(1);
  readonly #keyHalves = halvesOf(this.#key);
  readonly #initial: FeltMap;
  readonly #given: ReadonlyMap<Felt, Felt>;

  /** A program could probe a caller's `Map` with addresses that collide there, so that is only walked. */
  constructor(given: ReadonlyMap<Felt, Felt>) {
    this.#given = given;
    this.#initial = given instanceof FeltMap ? given : new FeltMap(given);
  }

  /** The address of each cell. */
  get addresses(): BigUint64Array {
    return this.#index.keys.words.subarray(0, this.#index.size);
  }

  hasCellAt(address: Felt): boolean {
    this.#key[0] = address;
    return this.#index.lookUp(this.#keyHalves) >= 0;
  }

  /** A new cell is given its initial value only if it is to be read. */
  cellAt(address: Felt, isRead: boolean): number {
    this.#key[0] = address;
    const cell = this.#index.numberOf(this.#keyHalves);
    if (cell === this.values.length) this.values.push(isRead ? (this.#initial.get(address) ?? 0n) : 0n);
    return cell;
  }

  toMap(): ReadonlyMap<Felt, Felt> {
    const contents = new FeltMap(this.#initial);
    this.addresses.forEach((address, cell) => contents.set(address, this.values.words[cell]));
    return contents.release();
  }

  get allocatedBytes(): number {
    return this.#index.allocatedBytes + this.values.allocatedBytes;
  }

  wipe(): void {
    this.#index.wipe();
    this.values.wipe();
    this.#key.fill(0n);
    if (this.#initial !== this.#given) this.#initial.wipe();
  }
}
