import type { Steps } from '../../steps.js';
import { copyTiles, copyTransfer, discardTile, type Batch, type BatchResult } from './batch.js';
import { WasmMachine } from './machine.js';
import { slicesOf } from './slices.js';

/** Runs batches, one at a time, on one machine, which exists from the first command until it is wiped. */
export function createExecutor(): (batch: Batch) => Steps<BatchResult> {
  let current: WasmMachine | undefined;
  return function* ({ commands, slabs }) {
    const kernelSeconds: BatchResult['kernelSeconds'] = {};
    for (const command of commands) {
      if (command.action === 'wipe') {
        // Wasm memory cannot shrink, so it is given back by dropping the instance.
        current?.wipe();
        current = undefined;
        continue;
      }
      if (command.action === 'discard') {
        for (const tile of command.tiles) discardTile(slabs, tile);
        yield;
        continue;
      }
      const machine = (current ??= new WasmMachine());
      if (command.action === 'grow') {
        machine.grow(command.words);
      } else if (command.action === 'run') {
        for (const call of slicesOf(command.call)) {
          yield;
          const start = performance.now();
          machine.run(call);
          kernelSeconds[call.kernel] = (kernelSeconds[call.kernel] ?? 0) + (performance.now() - start) / 1000;
        }
      } else {
        yield;
        const { buffer, offset, stride, rows } = command.region;
        const columnAt = (column: number): BigUint64Array => machine.view(buffer + offset + column * stride, rows);
        if ('tiles' in command) copyTiles(command, slabs, columnAt);
        else copyTransfer(command, slabs, columnAt, command.action === 'read' ? 'into slabs' : 'out of slabs');
      }
    }
    return { slabs, kernelSeconds };
  };
}
