import { TritonError } from '../errors.js';

/** The one account of memory: GPU buffers, Wasm memories and the host's large arrays are all charged here. */
export class MemoryLedger {
  #budget = Infinity;
  #used = 0;
  #peak = 0;

  get budgetBytes(): number {
    return this.#budget;
  }

  get usedBytes(): number {
    return this.#used;
  }

  get peakBytes(): number {
    return this.#peak;
  }

  /** Sets the budget for one proof, and starts its peak from what is held now. */
  begin(budgetBytes: number): void {
    this.#budget = budgetBytes;
    this.#peak = this.#used;
  }

  /** Call before allocating. */
  charge(bytes: number, label: string): void {
    const requiredBytes = this.#used + bytes;
    if (requiredBytes > this.#budget) {
      throw new TritonError(
        'BUDGET_TOO_SMALL',
        `${label} would bring memory to ${requiredBytes} bytes, above the budget of ${this.#budget}`,
        { requiredBytes, budgetBytes: this.#budget },
      );
    }
    this.#used = requiredBytes;
    this.#peak = Math.max(this.#peak, requiredBytes);
  }

  release(bytes: number): void {
    this.#used -= bytes;
  }
}
