import type { DeviceCounters } from '../device.js';
import type { Health } from './health.js';

export function readbackBuffer(gpu: GPUDevice, label: string, size: number): GPUBuffer {
  return gpu.createBuffer({ label, size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
}

/** A mappable buffer that gathers copies from the device, and hands them all over in one wait. */
export class Readback {
  #used = 0;
  #receivers: ((mapped: ArrayBuffer) => void)[] = [];

  constructor(
    readonly health: Health,
    readonly counters: DeviceCounters,
    readonly buffer: GPUBuffer,
    /** Whether the device can do without what it gathers, so that a mapping that fails is no failure. */
    readonly dispensable = false,
  ) {}

  get roomBytes(): number {
    return this.buffer.size - this.#used;
  }

  get empty(): boolean {
    return this.#used === 0;
  }

  /** The words that `receive` gets are valid only during that call. */
  capture(
    encoder: GPUCommandEncoder,
    source: GPUBuffer,
    firstWord: number,
    words: number,
    receive: (words: BigUint64Array) => void,
  ): void {
    const start = this.#used;
    encoder.copyBufferToBuffer(source, 8 * firstWord, this.buffer, start, 8 * words);
    this.#receivers.push((mapped) => receive(new BigUint64Array(mapped, start, words)));
    this.#used += 8 * words;
  }

  /**
   * `submitted` settles with the submission that holds the last copy. Nothing may be captured until this resolves.
   * The result is false if a dispensable mapping failed.
   */
  async deliver(submitted: Promise<void>): Promise<boolean> {
    if (this.empty) return true;
    const mapping = this.buffer.mapAsync(GPUMapMode.READ, 0, this.#used);
    // If the submission failed, its error says more than that of the mapping.
    const outcome = Promise.allSettled([mapping, submitted]).then(([answer]) => {
      if (answer.status === 'rejected' && !this.dispensable) throw answer.reason;
      return answer.status === 'fulfilled';
    });
    const mapped = await this.health.watchQueue(outcome, 'reading from the GPU failed');
    if (mapped) {
      const range = this.buffer.getMappedRange(0, this.#used);
      for (const receive of this.#receivers) receive(range);
      this.buffer.unmap();
      this.counters.bytesDownloaded += this.#used;
    }
    this.#receivers = [];
    this.#used = 0;
    return mapped;
  }
}
