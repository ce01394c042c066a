import type { Endpoint } from 'comlink';
import { availableParallelism } from 'node:os';
import { parentPort, Worker, type Transferable } from 'node:worker_threads';
import { startThread, type Assignment, type Thread, type ThreadOptions } from '../platform.js';
import { mayLoadDawn } from './gpu.js';
import { parentProcessEndpoint, startGpuProcess } from './gpu-process.js';
import { workerUrl } from './worker-url.js';

/** V8 would let each worker's young generation grow to 48 MiB, which no memory budget accounts for. */
const YOUNG_GENERATION_MIB = { orchestrator: 12, device: 3 };

export function coreCount(): number {
  return availableParallelism();
}

/** Calls back when the present task and its microtasks are done. */
export function afterTask(callback: () => void): void {
  // Node runs the ticks that a microtask has queued once no microtask is left.
  queueMicrotask(() => process.nextTick(callback));
}

export function spawnThread(assignment: Assignment, options: ThreadOptions): Thread {
  return startThread(options, workerUrl, (given, fail) => {
    const script = typeof given === 'string' && given.startsWith('file:') ? new URL(given) : given;
    if (options.gpu && mayLoadDawn(options.gpu)) return startGpuProcess(script, assignment.port, fail);

    const worker = new Worker(script, {
      name: `triton-webgpu ${assignment.role}`,
      // The parent's flags can slow a worker down (loaders) or stop it from starting (--input-type).
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MIB[assignment.role] },
    });
    worker.on('error', (error) => fail(`failed: ${error.message}`));
    worker.on('exit', (status) => fail(`has ended with status ${status}`));
    worker.postMessage(assignment, [assignment.port as unknown as Transferable]);
    worker.unref();
    return {
      ownProcess: false,
      keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
      terminate: async () => void (await worker.terminate()),
    };
  });
}

/** In a worker: takes the assignment. */
export function onAssignment(serve: (assignment: Assignment<Endpoint>) => void): void {
  if (parentPort) parentPort.once('message', serve);
  else serve({ role: 'orchestrator', port: parentProcessEndpoint() });
}
