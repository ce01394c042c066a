import { TritonError } from '../errors.js';
import type { MemoryLedger } from '../backend/memory-ledger.js';

export type Resizable = ArrayBuffer & { resize?(bytes: number): void };
export const ResizableBuffer = ArrayBuffer as new (bytes: number, options?: { maxByteLength: number }) => Resizable;

export function allocationFailure(bytes: number, label: string, cause: unknown): TritonError {
  const message = `${bytes} bytes for ${label} could not be allocated; set a smaller memory budget`;
  return new TritonError('ALLOCATION_FAILED', message, { bytes }, { cause });
}

/** A large array of the host: charged to the ledger, and zeroed when freed. */
export class HostArray {
  readonly words: BigUint64Array;
  readonly #ledger: MemoryLedger;
  readonly #buffer: Resizable;
  #bytes: number;

  /**
   * A `prompt` array gives its pages back when freed, not when collected, where buffers can be resized. WebCrypto and
   * WebGPU refuse such a buffer.
   */
  constructor(ledger: MemoryLedger, words: number, label: string, release: 'prompt' | 'collected' = 'collected') {
    this.#ledger = ledger;
    this.#bytes = 8 * words;
    ledger.charge(this.#bytes, label);
    try {
      this.#buffer = new ResizableBuffer(
        this.#bytes,
        release === 'prompt' ? { maxByteLength: this.#bytes } : undefined,
      );
    } catch (cause) {
      ledger.release(this.#bytes);
      throw allocationFailure(this.#bytes, label, cause);
    }
    this.words = new BigUint64Array(this.#buffer, 0, words);
  }

  free(): void {
    if (this.#bytes === 0) return;
    // Shrinking discards the contents: a buffer that grew again would have to read as zeros.
    if ('resizable' in this.#buffer && this.#buffer.resizable) this.#buffer.resize?.(0);
    else new Uint8Array(this.#buffer).fill(0);
    this.#ledger.release(this.#bytes);
    this.#bytes = 0;
  }
}
