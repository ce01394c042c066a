import type { Felt } from '../math/field.js';

/** A Tip5 digest. */
export type Digest = readonly [Felt, Felt, Felt, Felt, Felt];

export const DIGEST_WORDS = 5;

/** The digest whose five words start at `offset`. */
export function digestAt(words: ArrayLike<Felt>, offset: number): Digest {
  return [words[offset], words[offset + 1], words[offset + 2], words[offset + 3], words[offset + 4]];
}

export function digestsEqual(a: Digest, b: Digest): boolean {
  return a.every((word, index) => word === b[index]);
}
