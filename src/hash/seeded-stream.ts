// The prover's randomness. It equals `StdRng` of the crate `rand` 0.10, so that one seed gives the crate's proof.
import { invalidArgument } from '../arguments.js';
import { chachaElements } from './chacha.js';

export const SEED_BYTES = 32;

/**
 * The first `count` field elements of the stream whose key is seed + offset, little-endian and modulo 2^256.
 * An extension element is three in a row.
 */
export function seededWords(seed: Uint8Array, offset: number, count: number): BigUint64Array {
  if (seed.length !== SEED_BYTES) {
    throw invalidArgument('seed', `${SEED_BYTES} bytes`, seed.length);
  }
  const key = new Uint8Array(SEED_BYTES);
  for (let at = 0, carry = offset; at < SEED_BYTES; at++) {
    key[at] = seed[at] + carry;
    carry = Math.floor((seed[at] + carry) / 256);
  }
  const words = chachaElements(new BigUint64Array(key.buffer), count);
  key.fill(0);
  return words;
}
