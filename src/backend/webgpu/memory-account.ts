import type { MemoryLedger } from '../memory-ledger.js';
import { RESIDENT_BYTES, UPLOAD_WINDOW_BYTES } from './footprint.js';

/**
 * Keeps the ledger true while the device lags behind its user. A freed buffer exists until the calls before it have run,
 * so its bytes stay charged. A new buffer may take that charge over, and is then created only once the old one is gone.
 */
export class MemoryAccount {
  /** Buffers that have been allocated and not freed. */
  #promised = 0;
  /** Buffers that exist on the device. */
  #existing = 0;
  #chargedForBuffers = 0;
  /** What `#chargedForBuffers` would be if every new buffer waited for its room. */
  #needed = 0;
  #chargedForStaging = 0;
  /** For each wait in the queue, the most that has been promised since. */
  readonly #peaks = new Set<{ bytes: number }>();

  constructor(readonly ledger: MemoryLedger) {}

  promise(bytes: number, label: string): void {
    const promised = this.#promised + bytes;
    if (promised > this.#chargedForBuffers) {
      this.ledger.charge(promised - this.#chargedForBuffers, label);
      this.#chargedForBuffers = promised;
    }
    this.#promised = promised;
    this.#needed = Math.max(this.#needed, promised);
    for (const peak of this.#peaks) peak.bytes = Math.max(peak.bytes, promised);
  }

  withdraw(bytes: number): void {
    this.#promised -= bytes;
  }

  /**
   * Whether a buffer may be created before the freed ones are gone. Waiting for them idles the GPU, so where the budget
   * is far off, it may borrow the part of the upload window that is not in use.
   */
  makeRoom(bytes: number, label: string): boolean {
    const charged = this.#existing + bytes;
    const lacking = charged - this.#chargedForBuffers;
    if (lacking <= 0) return true;
    const idleWindow = RESIDENT_BYTES + UPLOAD_WINDOW_BYTES - this.#chargedForStaging;
    if (charged - this.#needed > idleWindow || this.ledger.usedBytes + lacking > this.ledger.budgetBytes / 2)
      return false;
    this.ledger.charge(lacking, label);
    this.#chargedForBuffers = charged;
    return true;
  }

  created(bytes: number): void {
    this.#existing += bytes;
  }

  destroyed(bytes: number): void {
    this.#existing -= bytes;
  }

  /** Marks a place in the queue. Call the result when the device has passed it, to release what was freed before. */
  mark(): () => void {
    const peak = { bytes: this.#promised };
    this.#peaks.add(peak);
    return () => {
      this.#peaks.delete(peak);
      const kept = Math.min(this.#chargedForBuffers, Math.max(peak.bytes, this.#existing));
      this.ledger.release(this.#chargedForBuffers - kept);
      this.#chargedForBuffers = kept;
      this.#needed = Math.min(this.#needed, peak.bytes);
    };
  }

  chargeStaging(bytes: number, label: string): void {
    this.ledger.charge(bytes, label);
    this.#chargedForStaging += bytes;
  }

  releaseStaging(bytes: number): void {
    this.ledger.release(bytes);
    this.#chargedForStaging -= bytes;
  }

  /** For when the device has been destroyed. */
  close(): void {
    this.ledger.release(this.#chargedForBuffers + this.#chargedForStaging);
    this.#chargedForBuffers = this.#chargedForStaging = 0;
  }
}
