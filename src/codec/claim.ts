import type { Digest } from '../hash/digest.js';
import type { Felt } from '../math/field.js';
import { concatWords, listField } from './words.js';

/** The version of the protocol in `triton-vm` 9.0.1. */
export const CLAIM_VERSION = 8;

/** What a proof attests to: the program with this digest, given this public input, halts with this output. */
export interface Claim {
  readonly programDigest: Digest;
  readonly version: number;
  readonly input: readonly Felt[];
  readonly output: readonly Felt[];
}

/** BFieldCodec writes a struct's fields from last to first. */
export function encodeClaim({ programDigest, version, input, output }: Claim): BigUint64Array {
  return concatWords(listField(output, 1), listField(input, 1), [BigInt(version)], programDigest);
}
