import type { AttemptProgress } from './protocol.js';
import type { Progress } from './types.js';

/** Joins the attempts at several jobs into one fraction that never falls. */
export class ProgressTracker {
  readonly #emit: (progress: Progress) => void;
  /** The fraction at which each job is done. */
  readonly #ends: number[];
  #fraction = 0;

  /** `traceLengths` weigh the jobs: time grows in proportion, all but a slow logarithm. */
  constructor(traceLengths: readonly number[], emit: (progress: Progress) => void) {
    const total = traceLengths.reduce((sum, rows) => sum + rows, 0);
    let rowsSoFar = 0;
    this.#ends = traceLengths.map((rows) => (rowsSoFar += rows) / total);
    this.#emit = emit;
  }

  /** The listener for an attempt. After a fault, it spreads over what is left of the job's share. */
  attempt(job: number, budgetBytes: number): (progress: AttemptProgress) => void {
    const [start, end] = [this.#fraction, this.#ends[job]];
    return ({ stage, fraction, usedBytes }) => {
      this.#fraction = Math.max(this.#fraction, end - (1 - fraction) * (end - start));
      this.#emit({ stage, fraction: this.#fraction, job, usedBytes, budgetBytes });
    };
  }
}
