import type { Felt } from '../math/field.js';
import { hashPairs } from './permutation.js';
import { digestAt, type Digest } from './digest.js';
import { Sponge } from './sponge.js';

/** The hash of any number of words. */
export function hashVarlen(words: ArrayLike<Felt>): Digest {
  const sponge = new Sponge();
  sponge.padAndAbsorb(words);
  return digestAt(sponge.squeeze(), 0);
}

/** The hash of exactly ten words, which needs no padding: the capacity starts as ones instead. */
export function hashPair(left: Digest, right: Digest): Digest {
  return digestAt(hashPairs(BigUint64Array.of(...left, ...right)), 0);
}
