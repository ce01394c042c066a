// Decodes a proof that nobody has vouched for. Items are views of its words, read one at a time, so that nothing is
// allocated by a number that the proof states.
import type { Proof } from '../codec/proof.js';
import { DIGEST_WORDS, digestAt } from '../hash/digest.js';
import { ELEMENT_WORDS, ITEM_KINDS, type ProofItem } from './proof-items.js';
import { reject } from './rejection.js';

/** A cursor in a range of the proof's words. */
class Reader {
  readonly #words: BigUint64Array;
  #at: number;
  readonly #end: number;

  constructor(words: BigUint64Array, at: number, end: number) {
    this.#words = words;
    this.#at = at;
    this.#end = end;
  }

  get position(): number {
    return this.#at;
  }

  get left(): number {
    return this.#end - this.#at;
  }

  take(count: number): BigUint64Array {
    if (count > this.left) this.#misfit(`expected ${count} more words, and ${this.left} are left`);
    return this.#words.subarray(this.#at, (this.#at += count));
  }

  word(): bigint {
    return this.take(1)[0];
  }

  /** Reads a length, and then a value that must fill it exactly. */
  sized<T>(read: (value: Reader) => T): T {
    const length = this.word();
    if (length > this.left) this.#misfit(`a length of ${length} is stated, and ${this.left} words are left`);
    const inner = new Reader(this.#words, this.#at, (this.#at += Number(length)));
    const value = read(inner);
    inner.expectEnd();
    return value;
  }

  list(elementWords: number): BigUint64Array {
    return this.sized((list) => {
      const count = list.word();
      if (count * BigInt(elementWords) !== BigInt(list.left)) {
        list.#misfit(`${count} elements of ${elementWords} words are stated, and ${list.left} words are given`);
      }
      return list.take(list.left);
    });
  }

  expectEnd(): void {
    if (this.left > 0) this.#misfit(`${this.left} words are left over`);
  }

  #misfit(explanation: string): never {
    reject('length-prefix', `at word ${this.#at}, ${explanation}`, { word: this.#at });
  }
}

function readItem(reader: Reader): ProofItem {
  const word = reader.position;
  const tag = reader.word();
  if (tag >= ITEM_KINDS.length) reject('unknown-item', `word ${word} names the item kind ${tag}`, { word });
  const kind = ITEM_KINDS[Number(tag)];
  switch (kind) {
    case 'merkleRoot':
      return { kind, root: digestAt(reader.take(DIGEST_WORDS), 0) };
    case 'log2PaddedHeight': {
      const height = reader.word();
      if (height >= 2 ** 32) reject('height-too-large', `the padded height is given as 2^${height}`);
      return { kind, log2PaddedHeight: Number(height) };
    }
    case 'outOfDomainMainRow':
    case 'outOfDomainAuxRow':
    case 'outOfDomainSegments':
      return { kind, words: reader.take(ELEMENT_WORDS[kind]) };
    case 'friPolynomial': {
      const words = reader.sized((polynomial) => polynomial.list(3));
      if (words.length > 0 && words.subarray(-3).every((coefficient) => coefficient === 0n)) {
        reject('trailing-zero-coefficient', 'the last FRI polynomial is written with a leading coefficient of zero');
      }
      return { kind, words };
    }
    case 'friResponse':
      return reader.sized((response) => ({
        kind,
        words: response.list(3),
        authentication: response.list(DIGEST_WORDS),
      }));
    default:
      return { kind, words: reader.list(ELEMENT_WORDS[kind]) };
  }
}

/** A word is p or more if its upper half is all ones and its lower half is not zero. Halves need no BigInt. */
function checkCanonical(words: BigUint64Array): void {
  const halves = new DataView(words.buffer, words.byteOffset, words.byteLength);
  for (let word = 0; word < words.length; word++) {
    if (halves.getInt32(8 * word + 4, true) === -1 && halves.getInt32(8 * word, true) !== 0) {
      reject('non-canonical-word', `word ${word} is ${words[word]}, which is p or more`, { word });
    }
  }
}

/** Throws `INVALID_PROOF` on reaching a fault. Only a caller that reads to the end has had the whole encoding checked. */
export function* readProofItems({ words }: Proof): Generator<ProofItem, void> {
  if (words.length === 0) reject('missing-item', 'it has no words, or its buffer has been transferred');
  checkCanonical(words);
  const reader = new Reader(words, 0, words.length);
  const length = reader.word();
  if (length !== BigInt(reader.left)) {
    reject('length-prefix', `word 0 states a length of ${length}, and ${reader.left} words follow`, { word: 0 });
  }
  const count = reader.word();
  if (count > reader.left) {
    reject('length-prefix', `word 1 states ${count} items, and ${reader.left} words follow`, { word: 1 });
  }
  for (let item = 0; item < count; item++) yield reader.sized(readItem);
  reader.expectEnd();
}
