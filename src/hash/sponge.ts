import { extensionElements, type XFelt } from '../math/extension.js';
import { P, type Felt } from '../math/field.js';
import { absorbBlocks, permute } from './permutation.js';
import { RATE, STATE_WORDS } from './tip5-constants.js';

/** Tip5's sponge for input of variable length. Absorbing overwrites the rate. */
export class Sponge {
  readonly #state = new BigUint64Array(STATE_WORDS);

  /** Takes a multiple of 10 words. */
  absorb(words: BigUint64Array): void {
    absorbBlocks(this.#state, words);
  }

  /** Appends a one, and zeros up to a multiple of 10 words. */
  padAndAbsorb(words: ArrayLike<Felt>): void {
    const padded = new BigUint64Array(RATE * (Math.floor(words.length / RATE) + 1));
    padded.set(words);
    padded[words.length] = 1n;
    this.absorb(padded);
  }

  /** The next 10 words. */
  squeeze(): BigUint64Array {
    const rate = this.#state.slice(0, RATE);
    permute(this.#state);
    return rate;
  }

  /** Words left over from the last squeeze are dropped. */
  sampleScalars(count: number): XFelt[] {
    const words: Felt[] = [];
    while (words.length < 3 * count) words.push(...this.squeeze());
    return extensionElements(words.slice(0, 3 * count));
  }

  /** Uniform below `bound`, a power of two up to 2^32: that divides p − 1, so only the word p − 1 is passed over. */
  sampleIndices(bound: number, count: number): number[] {
    const indices: number[] = [];
    while (indices.length < count) {
      for (const word of this.squeeze()) {
        if (word !== P - 1n) indices.push(Number(word % BigInt(bound)));
      }
    }
    return indices.slice(0, count);
  }
}
