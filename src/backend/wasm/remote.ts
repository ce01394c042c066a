import { expose, transfer, wrap, type Endpoint } from 'comlink';
import { TritonError } from '../../errors.js';
import { completeInTasks, nextTask } from '../../steps.js';
import type { Device } from '../device.js';
import type { MemoryLedger } from '../memory-ledger.js';
import { attempt, toTritonError, unwrap, type Outcome } from '../remote-errors.js';
import type { Batch, BatchResult } from './batch.js';
import { WasmDevice } from './device.js';
import { createExecutor } from './executor.js';

function buffersOf({ slabs }: Batch): ArrayBuffer[] {
  return slabs.map((slab) => slab.buffer);
}

/** When a worker ran a batch, in milliseconds since 1970. */
export interface BatchTiming {
  readonly start: number;
  readonly end: number;
}

export type TimedResult = BatchResult & BatchTiming;

/** Runs batches one at a time. */
export class BatchQueue {
  readonly #ready: Promise<unknown>;
  #last: Promise<unknown> | undefined;

  /** No batch runs before `ready` resolves, and all fail if it rejects. */
  constructor(ready: Promise<unknown> = Promise.resolve()) {
    this.#ready = ready;
    ready.catch(() => {});
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    // A batch that arrives in a pause waits until the answer to the one before it has left.
    const turn = this.#last ? this.#last.then(nextTask, nextTask).then(() => this.#ready) : this.#ready;
    const own = turn.then(work);
    this.#last = own;
    try {
      return await own;
    } finally {
      if (this.#last === own) this.#last = undefined;
    }
  }
}

/** Call in a worker: runs the batches that arrive on the port, on a machine that is the port's own. */
export function serveWasmDevice(port: Endpoint, newExecutor = createExecutor, queue = new BatchQueue()): void {
  const execute = newExecutor();
  const executeOrClear = async (batch: Batch): Promise<TimedResult> => {
    try {
      const start = performance.timeOrigin + performance.now();
      const result = await completeInTasks(execute(batch));
      return { ...result, start, end: performance.timeOrigin + performance.now() };
    } catch (thrown) {
      for (const slab of batch.slabs) slab.fill(0n);
      const error = toTritonError(thrown);
      throw error.code === 'INTERNAL' ? new TritonError('DEVICE_FAULT', `in a Wasm worker: ${error.message}`) : error;
    }
  };
  // With one batch of each port in the worker's queue, a small job's batch never waits for two of a large one's.
  const portQueue = new BatchQueue();
  expose(async (batch: Batch) => {
    const outcome = await attempt(() => portQueue.run(() => queue.run(() => executeOrClear(batch))));
    return transfer(outcome, buffersOf(batch));
  }, port);
}

/**
 * The device that `serveWasmDevice` runs at the other end of the port. `onAway` is told the bytes of each batch that
 * leaves, and what it returns is called when they are back.
 */
export function connectWasmDevice(
  port: Endpoint,
  ledger: MemoryLedger,
  onResult?: (result: TimedResult) => void,
  onAway?: (bytes: number) => (() => void) | undefined,
): Device {
  const execute = wrap<(batch: Batch) => Outcome<TimedResult>>(port);
  return new WasmDevice(async (batch) => {
    const onBack = onAway?.(batch.slabs.reduce((bytes, slab) => bytes + slab.byteLength, 0));
    const result = unwrap(await execute(transfer(batch, buffersOf(batch))).finally(onBack));
    onResult?.(result);
    return result;
  }, ledger);
}
