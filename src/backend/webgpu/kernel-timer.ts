import type { DeviceCounters } from '../device.js';
import type { KernelName } from '../kernels.js';
import { QUERY_BYTES, TIMESTAMP_BYTES } from './footprint.js';
import type { Health } from './health.js';
import { Readback } from './readback.js';

/** Times each compute pass with `timestamp-query`. The times come back with the next readback, at no wait of their own. */
export class KernelTimer {
  readonly readback: Readback;
  readonly #querySet: GPUQuerySet;
  readonly #resolved: GPUBuffer;
  #passes: KernelName[] = [];

  constructor(
    health: Health,
    readonly counters: DeviceCounters,
  ) {
    this.readback = new Readback(health, counters, 'timestamps', TIMESTAMP_BYTES);
    this.#querySet = health.gpu.createQuerySet({ type: 'timestamp', count: QUERY_BYTES / 8 });
    const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
    this.#resolved = health.gpu.createBuffer({ label: 'resolved timestamps', size: QUERY_BYTES, usage });
  }

  /** Whether the times of the open submission and of one more might not fit. */
  get full(): boolean {
    return this.readback.roomBytes < 2 * QUERY_BYTES;
  }

  time(kernel: KernelName): GPUComputePassTimestampWrites {
    const index = 2 * (this.#passes.push(kernel) - 1);
    return { querySet: this.#querySet, beginningOfPassWriteIndex: index, endOfPassWriteIndex: index + 1 };
  }

  /** Call last in each submission. */
  resolve(encoder: GPUCommandEncoder): void {
    const passes = this.#passes.splice(0);
    if (passes.length === 0) return;
    encoder.resolveQuerySet(this.#querySet, 0, 2 * passes.length, this.#resolved, 0);
    this.readback.capture(encoder, this.#resolved, 0, 2 * passes.length, (nanoseconds) => {
      const totals = (this.counters.kernelSeconds ??= {});
      passes.forEach((kernel, pass) => {
        // A GPU may reset its clock, and then a pass seems to end before it began.
        const elapsed = Math.max(0, Number(nanoseconds[2 * pass + 1] - nanoseconds[2 * pass]));
        totals[kernel] = (totals[kernel] ?? 0) + elapsed / 1e9;
      });
    });
  }
}
