/** Windows resets a GPU that is busy for about two seconds, and a page that shares the GPU stutters long before. */
const TARGET_SECONDS = 0.1;

/** What the slowest GPUs do in that time, in the units of `groupCost`. */
const FIRST_ALLOWANCE = 2e9;

/** Completions can be noticed in a bunch, which makes the later ones look instant. So the allowance grows slowly. */
const MOST_GROWTH = 2;
/** The weight that earlier submissions keep in the running sums, with each new one. */
const DECAY = 0.75;

/** Learns how much work, in the units of `groupCost`, makes a submission of about the target time. */
export class Pacer {
  #allowance = FIRST_ALLOWANCE;
  #cost = 0;
  #seconds = 0;

  get allowance(): number {
    return this.#allowance;
  }

  /** Whether a submission is so small that its time is mostly latency. */
  isSlight(cost: number): boolean {
    return cost < this.#allowance / 8;
  }

  /** A slight submission tells nothing of throughput, and is ignored. */
  record(cost: number, seconds: number): void {
    if (this.isSlight(cost)) return;
    this.#cost = DECAY * this.#cost + cost;
    this.#seconds = DECAY * this.#seconds + seconds;
    this.#allowance = Math.min(MOST_GROWTH * this.#allowance, (TARGET_SECONDS * this.#cost) / this.#seconds);
  }
}
