import type { Digest } from '../hash/digest.js';
import type { Felt } from '../math/field.js';

/** A program's secret input. */
export interface NonDeterminism {
  /** Read by `divine`. */
  readonly individualTokens: readonly Felt[];
  /** Read by `merkle_step`. */
  readonly digests: readonly Digest[];
  /** The initial memory, by address. */
  readonly ram: ReadonlyMap<Felt, Felt>;
}
