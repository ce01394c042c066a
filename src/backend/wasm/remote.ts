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

/** Call in a worker: runs the batches that arrive on the port. */
export function serveWasmDevice(port: Endpoint, newExecutor = createExecutor): void {
  const execute = newExecutor();
  const executeOrClear = async (batch: Batch): Promise<BatchResult> => {
    try {
      return await completeInTasks(execute(batch));
    } catch (thrown) {
      for (const slab of batch.slabs) slab.fill(0n);
      const error = toTritonError(thrown);
      throw error.code === 'INTERNAL' ? new TritonError('DEVICE_FAULT', `in a Wasm worker: ${error.message}`) : error;
    }
  };
  let last: Promise<Outcome<BatchResult>> | undefined;
  expose(async (batch: Batch) => {
    // A batch that arrives in a pause waits until the answer to the one before it has left.
    const start = (): Promise<Outcome<BatchResult>> => attempt(() => executeOrClear(batch));
    const own = (last = last ? last.then(nextTask).then(start) : start());
    const outcome = await own;
    if (last === own) last = undefined;
    return transfer(outcome, buffersOf(batch));
  }, port);
}

/** The device that `serveWasmDevice` runs at the other end of the port. */
export function connectWasmDevice(port: Endpoint, ledger: MemoryLedger): Device {
  const execute = wrap<(batch: Batch) => Outcome<BatchResult>>(port);
  return new WasmDevice(async (batch) => unwrap(await execute(transfer(batch, buffersOf(batch)))), ledger);
}
