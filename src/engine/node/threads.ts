import { availableParallelism } from 'node:os';
import { parentPort, SHARE_ENV, Worker, type Transferable } from 'node:worker_threads';
import type { Assignment, Thread, ThreadOptions } from '../platform.js';

/** V8 would let each worker's young generation grow to 48 MiB, which no memory budget accounts for. */
const YOUNG_GENERATION_MIB = { orchestrator: 12, device: 3 };

export function coreCount(): number {
  return availableParallelism();
}

export function spawnThread(assignment: Assignment, options: ThreadOptions): Thread {
  const url = options.url ?? new URL('../../../dist/node/worker.js', import.meta.url);
  const fail = (cause: string): void => options.onDeath(`the worker at ${url} ${cause}`);
  let worker: Worker;
  try {
    worker = new Worker(typeof url === 'string' && url.startsWith('file:') ? new URL(url) : url, {
      name: `triton-webgpu ${assignment.role}`,
      // The parent's flags can slow a worker down (loaders) or stop it from starting (--input-type).
      execArgv: [],
      // Only a shared environment reaches native code, where the Vulkan loader reads it.
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MIB[assignment.role] },
    });
  } catch (error) {
    queueMicrotask(() => fail(`could not be started: ${(error as Error).message}`));
    return { keepAlive() {}, async terminate() {} };
  }

  worker.on('error', (error) => fail(`failed: ${error.message}`));
  worker.on('exit', (status) => fail(`has ended with status ${status}`));
  worker.postMessage(assignment, [assignment.port as unknown as Transferable]);
  worker.unref();
  return {
    keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
    terminate: async () => void (await worker.terminate()),
  };
}

/** In a worker: takes the assignment. */
export function onAssignment(serve: (assignment: Assignment) => void): void {
  parentPort!.once('message', serve);
}
