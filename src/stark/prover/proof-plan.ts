import type { WorkspacePlan } from '../../streaming/workspace.js';

/** What the prover must be told about the use of memory. The proof depends on none of it. */
export interface ProofPlan extends WorkspacePlan {
  /** The FRI domain is hashed in this many cosets. More of them take less memory, and feed more workers. */
  readonly cosets: number;
  /** How many cosets are hashed from one load of the coefficients. */
  readonly bundle: number;
  /** Whether a coset's values replace the coefficients, which are then computed again. */
  readonly inPlace: boolean;
  /** How many of the quotient's cosets are kept from the commitments. Needs whole cosets, and no store. */
  readonly cachedCosets: number;
  /** Where there is a store, how many word columns of the main table stay in memory. */
  readonly residentMain: number;
  /** Likewise for the aux table. These can take the room of the trace, which is gone by then. */
  readonly residentAux: number;
  /** Charged at the start, for what the host allocates without asking the ledger. */
  readonly hostReserveBytes: number;
}
