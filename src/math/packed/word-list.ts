import type { Felt } from '../field.js';
import { halvesOf } from './words.js';

const FIRST_CAPACITY = 64;

/** A growing list of words that leaves no copy of them behind. */
export class WordList {
  length = 0;
  words: BigUint64Array = new BigUint64Array(FIRST_CAPACITY);
  halves = halvesOf(this.words);

  /** Makes room for `count` more words. It may replace `words` and `halves`. */
  reserve(count: number): void {
    while (this.length + count > this.words.length) {
      const larger = new BigUint64Array(2 * this.words.length);
      larger.set(this.words);
      this.wipe();
      this.words = larger;
      this.halves = halvesOf(larger);
    }
  }

  push(word: Felt): void {
    this.reserve(1);
    this.words[this.length++] = word;
  }

  toArray(): Felt[] {
    return Array.from(this.words.subarray(0, this.length));
  }

  /** All that was ever allocated: the sizes double, so they sum to less than twice the last. */
  get allocatedBytes(): number {
    return 2 * this.words.byteLength;
  }

  wipe(): void {
    this.halves.fill(0);
  }
}
