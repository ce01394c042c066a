// In place of a Wasm worker's executor. Recording, it times the real one; replaying, it sleeps for as long.
import type { KernelCall } from '../../../src/backend/kernels.js';
import { CODE_WORDS } from '../../../src/streaming/feeder.js';
import type { Batch, BatchResult, Command } from '../../../src/backend/wasm/batch.js';
import { createExecutor } from '../../../src/backend/wasm/executor.js';
import { RATE } from '../../../src/hash/tip5-constants.js';
import type { Steps } from '../../../src/steps.js';
import { record, recorded } from './recordings.js';
import { shared } from './setup.js';

type Execute = (batch: Batch) => Steps<BatchResult>;

/** For each kind of work, how much of it a batch had and how long that took. */
type Tally = Record<string, { units: number; seconds: number }>;

/** All but kernels: moving words, and the memory that they are moved to. */
const TRANSFER = 'transfer';

function unitsOfCall(call: KernelCall): number {
  switch (call.kernel) {
    case 'absorb':
      return call.source.rows * (Math.floor(call.source.columns / RATE) + Number(call.last));
    case 'merkle':
      return call.nodes.rows;
    case 'evaluate':
    case 'interpolate':
      // Folding a coefficient in is about two layers' work.
      return call.target.columns * (call.target.rows * Math.log2(call.target.rows) + 2 * call.source.rows);
    case 'circuit':
      return call.codeLength * call.outputs.rows;
    case 'dot':
      return call.left.columns * call.left.rows * (call.right.columns + 4);
    default:
      return call.target.columns * call.target.rows;
  }
}

function workOf(command: Command): [kind: string, units: number] {
  if (command.action === 'run') return [command.call.kernel, unitsOfCall(command.call)];
  return [TRANSFER, 'region' in command ? command.region.columns * command.region.rows : 0];
}

function recording(execute: Execute): Execute {
  return function* (batch) {
    const start = performance.now();
    const result = yield* execute(batch);
    const inKernels = Object.values(result.kernelSeconds).reduce((sum, seconds) => sum + seconds, 0);
    const times: Record<string, number> = { ...result.kernelSeconds };
    times[TRANSFER] = (performance.now() - start) / 1000 - inKernels;
    const tally: Tally = {};
    for (const [kind, units] of batch.commands.map(workOf)) {
      (tally[kind] ??= { units: 0, seconds: times[kind] }).units += units;
    }
    record('batches', tally);
    return result;
  };
}

function secondsPerUnit(): Map<string, number> {
  const total: Tally = {};
  for (const [kind, { units, seconds }] of recorded<Tally>('batches').flatMap(Object.entries<Tally[string]>)) {
    const sum = (total[kind] ??= { units: 0, seconds: 0 });
    sum.units += units;
    sum.seconds += seconds;
  }
  return new Map(Object.entries(total).map(([kind, { units, seconds }]) => [kind, seconds / units]));
}

function replaying(execute: Execute): Execute {
  const rates = secondsPerUnit();
  const never = new Int32Array(new SharedArrayBuffer(4));
  // The self-test needs true results. Unlike a proof, it has no buffer for long bytecode.
  let proving = false;
  return function* (batch) {
    proving ||= batch.commands.some((command) => command.action === 'grow' && command.words > CODE_WORDS);
    if (!proving) return yield* execute(batch);
    const seconds = batch.commands.map(workOf).reduce((sum, [kind, units]) => sum + units * rates.get(kind)!, 0);
    Atomics.wait(never, 0, 0, 1000 * seconds);
    // Untouched tiles have no pages, and zeroing them would make some.
    for (const command of batch.commands) {
      if (command.action !== 'discard') continue;
      for (const fromEnd of command.tiles) batch.slabs[batch.slabs.length - 1 - fromEnd] = new BigUint64Array(0);
    }
    return { ...batch, kernelSeconds: {} };
  };
}

export function createTimedExecutor(): Execute {
  return (shared().setup.mode === 'record' ? recording : replaying)(createExecutor());
}
