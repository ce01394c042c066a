// How a call spends its budget on threads. The ledgers see large arrays alone, and the system sees the threads too.
import { THREAD_BYTES } from '#platform/memory';
import type { DeviceTraits } from '../../backend/device.js';
import type { EngineSettings, Offer } from '../protocol.js';

const MIB = 2 ** 20;

/** What V8 lets a thread keep in buffers and Wasm memories that it has dropped. */
const GARBAGE_BYTES_PER_THREAD = 64 * MIB;

/** From this budget up, the process grows by at most this factor of it. */
const LEAST_BOUNDED_BUDGET = 256 * MIB;
const GROWTH_TO_BUDGET = 1.25;

/** These keep the threads to about half of the smallest budgets, and to a quarter of larger ones. */
const BUDGET_BYTES_PER_ORCHESTRATOR = 192 * MIB;
const BUDGET_BYTES_PER_WASM_WORKER = 64 * MIB;

/** Below the least bounded budget, the default number of workers falls with the budget. */
const SMALL_BUDGET_BYTES_PER_WASM_WORKER = 32 * MIB;

/** One more orchestrator for this many Wasm workers keeps them fed through the serial parts of other jobs. */
const WASM_WORKERS_PER_ORCHESTRATOR = 4;
const MOST_ORCHESTRATORS = 4;

/** WebGPU does not tell how much memory a GPU has. */
const GREATEST_DEFAULT_GPU_BUDGET = 2 * 2 ** 30;

export interface Budget {
  readonly bytes: number;
  /** Whether the caller set it. */
  readonly chosen: boolean;
}

/** The threads of one call, and the memory that they leave for its jobs. */
export class Resources {
  readonly budgetBytes: number;
  readonly usableBytes: number;
  /** Without the GPU's. */
  readonly orchestrators: number;
  readonly wasmWorkers: number;
  /** Whether what one proof has dropped must be gone before the next. */
  readonly collectsGarbage: boolean;
  readonly #gpuBudgetBytes: number;

  constructor(settings: EngineSettings, budget: Budget, jobs: number, hasGpu: boolean) {
    const { backend, cores, threads, threadsChosen } = settings;
    this.#gpuBudgetBytes = Math.min(budget.bytes, budget.chosen ? Infinity : GREATEST_DEFAULT_GPU_BUDGET);
    this.budgetBytes = backend === 'webgpu' ? this.#gpuBudgetBytes : budget.bytes;
    const boundedBytes = Math.max(this.budgetBytes, LEAST_BOUNDED_BUDGET);

    const gpuOrchestrators = hasGpu ? 1 : 0;
    const useful = Math.min(threads, 1 + Math.ceil(threads / WASM_WORKERS_PER_ORCHESTRATOR), MOST_ORCHESTRATORS, jobs);
    const affordable = Math.floor(this.budgetBytes / BUDGET_BYTES_PER_ORCHESTRATOR);
    this.orchestrators =
      backend === 'webgpu'
        ? Math.max(0, Math.min(useful, affordable) - 1)
        : Math.max(1, Math.min(useful, affordable - gpuOrchestrators));

    const orchestrators = this.orchestrators + gpuOrchestrators;
    const leftBeside = (workers: number): number =>
      GROWTH_TO_BUDGET * boundedBytes - orchestrators * THREAD_BYTES.orchestrator - workers * THREAD_BYTES.device;
    let workers = backend === 'webgpu' ? 0 : Math.min(threads, Math.ceil(boundedBytes / BUDGET_BYTES_PER_WASM_WORKER));
    if (!threadsChosen) workers = Math.min(workers, Math.ceil(this.budgetBytes / SMALL_BUDGET_BYTES_PER_WASM_WORKER));
    // A worker without a core gains nothing, and is not worth any of the jobs' memory.
    while (workers > cores && leftBeside(workers) < this.budgetBytes) workers--;
    this.wasmWorkers = workers;
    this.usableBytes = Math.min(this.budgetBytes, leftBeside(workers));
    this.collectsGarbage =
      leftBeside(workers) - (orchestrators + workers) * GARBAGE_BYTES_PER_THREAD < this.budgetBytes;
  }

  /** Of the GPU with these traits, or else of the Wasm workers. */
  offer(gpu: DeviceTraits | undefined, frugal = false): Offer {
    const { budgetBytes, usableBytes } = this;
    if (gpu) return { gpu, devices: 1, sharers: 1, budgetBytes: this.#gpuBudgetBytes, usableBytes, frugal };
    return { devices: this.wasmWorkers, sharers: this.orchestrators, budgetBytes, usableBytes, frugal };
  }
}
