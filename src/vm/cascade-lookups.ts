import { LOOKUP_WORDS, ROUNDS, STATE_WORDS } from '../hash/tip5-constants.js';
import { halvesOf } from '../math/packed/words.js';

export const LIMBS_IN_WORD = 4;
const LIMB_VALUES = 2 ** 16;

/** Writes the 16-bit limbs, lowest first, of the Montgomery form x·2^64 mod p of word `index` of `halves`. */
export function splitMontgomery(halves: Uint32Array, index: number, limbs: Uint16Array): void {
  // 2^64 ≡ 2^32 − 1 and 2^96 ≡ −1, so for x = a + 2^32·b the form is 2^32·a − a − b, which lies in (−2^32, p).
  const a = halves[2 * index];
  const sum = a + halves[2 * index + 1];
  let low = -sum >>> 0;
  let high = a - (sum + low) / 2 ** 32;
  if (high < 0) {
    // Only a = 0 gets here, with high = −1. Add p = 2^32·(2^32 − 1) + 1; the low half carries if b = 1.
    low = (low + 1) >>> 0;
    high = low === 0 ? 2 ** 32 - 1 : 2 ** 32 - 2;
  }
  limbs[0] = low;
  limbs[1] = low >>> 16;
  limbs[2] = high;
  limbs[3] = high >>> 16;
}

/** The limbs that Tip5's S-boxes have looked up: a row of the cascade table for each, in order of first use. */
export class CascadeLookups {
  size = 0;
  /** By row. */
  readonly limbs = new Uint16Array(LIMB_VALUES);
  /** By limb. */
  readonly multiplicities = new Uint32Array(LIMB_VALUES);
  readonly #split = new Uint16Array(LIMBS_IN_WORD);
  #rounds: BigUint64Array | undefined;
  #halves: Uint32Array = new Uint32Array();

  /** Counts the lookups of one permutation, given its states. */
  add(rounds: BigUint64Array): void {
    if (rounds !== this.#rounds) [this.#rounds, this.#halves] = [rounds, halvesOf(rounds)];
    const split = this.#split;
    const halves = this.#halves;
    const multiplicities = this.multiplicities;
    for (let round = 0; round < ROUNDS; round++) {
      for (let word = 0; word < LOOKUP_WORDS; word++) {
        splitMontgomery(halves, round * STATE_WORDS + word, split);
        for (let i = 0; i < LIMBS_IN_WORD; i++) {
          if (multiplicities[split[i]]++ === 0) this.limbs[this.size++] = split[i];
        }
      }
    }
  }

  wipe(): void {
    for (const array of [this.limbs, this.multiplicities, this.#split]) array.fill(0);
  }
}
