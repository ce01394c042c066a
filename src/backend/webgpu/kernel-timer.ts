import type { DeviceCounters } from '../device.js';
import type { KernelName } from '../kernels.js';
import { QUERY_BYTES, TIMESTAMP_BYTES } from './footprint.js';
import { closeErrorScopes, openErrorScopes, type Health } from './health.js';
import { Readback, readbackBuffer } from './readback.js';

/** What timestamps need, known to work on its device. */
export interface TimerParts {
  readonly querySet: GPUQuerySet;
  readonly resolved: GPUBuffer;
  readonly mappable: GPUBuffer;
}

/**
 * Times one empty pass, in a submission and in error scopes of its own, and gives nothing if any of that fails. A device
 * may have the feature and still refuse: Metal has 32 query sets for all tabs.
 */
export async function tryTimestamps(gpu: GPUDevice): Promise<TimerParts | undefined> {
  if (!gpu.features.has('timestamp-query')) return undefined;
  const made: { destroy(): void }[] = [];
  const kept = <Part extends { destroy(): void }>(part: Part): Part => (made.push(part), part);
  let parts: TimerParts | undefined;
  openErrorScopes(gpu);
  try {
    const querySet = kept(gpu.createQuerySet({ type: 'timestamp', count: QUERY_BYTES / 8 }));
    const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
    const resolved = kept(gpu.createBuffer({ label: 'resolved timestamps', size: QUERY_BYTES, usage }));
    const mappable = kept(readbackBuffer(gpu, 'timestamps', TIMESTAMP_BYTES));
    const encoder = gpu.createCommandEncoder();
    encoder.beginComputePass({ timestampWrites: writesOfPass(querySet, 0) }).end();
    encoder.resolveQuerySet(querySet, 0, 2, resolved, 0);
    gpu.queue.submit([encoder.finish()]);
    parts = { querySet, resolved, mappable };
  } catch {
    // A call that throws counts like an error in the scopes: there is no timer.
  }
  await closeErrorScopes(gpu).catch(() => (parts = undefined));
  if (parts === undefined) for (const part of made) part.destroy();
  return parts;
}

function writesOfPass(querySet: GPUQuerySet, pass: number): GPUComputePassTimestampWrites {
  return { querySet, beginningOfPassWriteIndex: 2 * pass, endOfPassWriteIndex: 2 * pass + 1 };
}

/** Times each compute pass with `timestamp-query`. The times come back with the next readback, at no wait of their own. */
export class KernelTimer {
  readonly readback: Readback;
  #passes: KernelName[] = [];
  #working = true;

  constructor(
    health: Health,
    readonly counters: DeviceCounters,
    readonly parts: TimerParts,
  ) {
    this.readback = new Readback(health, counters, parts.mappable, true);
  }

  /** Whether the times of the open submission and of one more might not fit. */
  get full(): boolean {
    return this.readback.roomBytes < 2 * QUERY_BYTES;
  }

  time(kernel: KernelName): GPUComputePassTimestampWrites | undefined {
    return this.#working ? writesOfPass(this.parts.querySet, this.#passes.push(kernel) - 1) : undefined;
  }

  /** Times that do not come back end the timing, since the sums would be too low. */
  async deliver(submitted: Promise<void>): Promise<void> {
    if (await this.readback.deliver(submitted)) return;
    this.#working = false;
    delete this.counters.kernelSeconds;
  }

  /** Call last in each submission. */
  resolve(encoder: GPUCommandEncoder): void {
    const passes = this.#passes.splice(0);
    if (passes.length === 0) return;
    encoder.resolveQuerySet(this.parts.querySet, 0, 2 * passes.length, this.parts.resolved, 0);
    this.readback.capture(encoder, this.parts.resolved, 0, 2 * passes.length, (nanoseconds) => {
      const totals = (this.counters.kernelSeconds ??= {});
      passes.forEach((kernel, pass) => {
        // A GPU may reset its clock, and then a pass seems to end before it began.
        const elapsed = Math.max(0, Number(nanoseconds[2 * pass + 1] - nanoseconds[2 * pass]));
        totals[kernel] = (totals[kernel] ?? 0) + elapsed / 1e9;
      });
    });
  }
}
