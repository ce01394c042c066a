import { expose, transfer, wrap, type Endpoint } from 'comlink';
import { TritonError, type ErrorCode } from '../../errors.js';
import type { Device } from '../device.js';
import type { MemoryLedger } from '../memory-ledger.js';
import type { Batch, BatchResult } from './batch.js';
import { WasmDevice } from './device.js';
import { createExecutor } from './executor.js';

/** A failure travels as data, since a thrown error would lose its code on the way. */
type Reply = BatchResult | { readonly code: ErrorCode; readonly message: string };

function movingSlabs<Message extends Batch | BatchResult>(message: Message): Message {
  return transfer(
    message,
    message.slabs.map((slab) => slab.buffer),
  );
}

/** Call in a worker: runs the batches that arrive on the port. */
export function serveWasmDevice(port: Endpoint): void {
  const execute = createExecutor();
  expose((batch: Batch): Reply => {
    try {
      return movingSlabs(execute(batch));
    } catch (error) {
      for (const slab of batch.slabs) slab.fill(0n);
      if (error instanceof TritonError) return { code: error.code, message: error.message };
      const code = error instanceof RangeError ? 'ALLOCATION_FAILED' : 'DEVICE_FAULT';
      return { code, message: `a Wasm worker failed: ${String(error)}` };
    }
  }, port);
}

/** The device that `serveWasmDevice` runs at the other end of the port. */
export function connectWasmDevice(port: Endpoint, ledger: MemoryLedger): Device {
  const execute = wrap<(batch: Batch) => Reply>(port);
  return new WasmDevice(async (batch) => {
    const reply = await execute(movingSlabs(batch));
    if ('code' in reply) throw new TritonError(reply.code, reply.message);
    return reply;
  }, ledger);
}
