import { TritonError } from '../../errors.js';
import type { SpawnThread } from '../platform.js';
import type { EngineSettings } from '../protocol.js';
import type { BackendInfo, BackendName } from '../types.js';
import { CpuWorkers } from './cpu-workers.js';
import { GpuWorker } from './gpu-worker.js';
import { RemoteOrchestrator } from './remote-orchestrator.js';

const ASKED_FOR = 'it was asked for';

/** All the threads of an engine. Each is started when it is first needed, and again after it has ended. */
export class Workers {
  readonly settings: EngineSettings;
  readonly cpu: CpuWorkers;
  readonly #spawn: SpawnThread;
  #gpu: GpuWorker | undefined;
  #whyNoGpu = ASKED_FOR;

  constructor(settings: EngineSettings, spawn: SpawnThread) {
    this.settings = settings;
    this.cpu = new CpuWorkers(spawn, settings);
    this.#spawn = spawn;
  }

  /** Absent where there is none, and once `auto` has given it up. */
  get gpu(): GpuWorker | undefined {
    return this.#gpu?.verdict ? undefined : this.#gpu;
  }

  /** Where a large job would go now. */
  get backend(): BackendInfo {
    const takesGpu = this.settings.backend === 'webgpu' || this.gpu?.speeds?.gpuIsFaster;
    return this.describe(takesGpu ? 'webgpu' : 'wasm');
  }

  /** Resolves when the workers that were ended have given their memory back. */
  get gone(): Promise<unknown> {
    return Promise.all([this.cpu.gone, this.#gpu?.gone]);
  }

  describe(name: BackendName): BackendInfo {
    const reason = this.#reason();
    if (name === 'wasm') return Object.freeze({ name, adapter: 'CPU', reason, threads: this.settings.threads });
    return Object.freeze({ name, adapter: this.#gpu!.found.description, reason, threads: 0 });
  }

  /** Looks for a GPU, and resolves when a worker that can take a call has answered. */
  async open(): Promise<void> {
    if (this.settings.backend !== 'wasm') await this.#findGpu();
    if (this.settings.backend !== 'webgpu') await this.anyOrchestrator().call('open', [this.settings]);
  }

  /** For a call that needs no device. Under `auto` that is never the GPU's, which a driver may hang or crash. */
  anyOrchestrator(): RemoteOrchestrator {
    return this.settings.backend === 'webgpu' ? this.#gpu!.orchestrator : this.cpu.idleOrchestrator(1)!;
  }

  /** Ends those that are at work on a call. A kernel or a VM that is running sees no message, so only that is prompt. */
  interrupt(error: unknown): void {
    if (this.cpu.busy) void this.cpu.end(error);
    if (this.#gpu?.busy) void this.#gpu.end(error);
  }

  end(error: unknown): Promise<unknown> {
    return Promise.all([this.cpu.end(error), this.#gpu?.end(error)]);
  }

  #reason(): string {
    const gpu = this.#gpu;
    if (this.settings.backend !== 'auto' || !gpu) return this.#whyNoGpu;
    if (gpu.verdict) return gpu.verdict;
    return gpu.speeds?.summary ?? `the GPU (${gpu.found.description}) has not been timed yet, and Wasm need not wait`;
  }

  async #findGpu(): Promise<void> {
    const { backend, gpu } = this.settings;
    const wanted = backend === 'webgpu' || gpu.acceptSoftwareGpu ? 'any' : 'hardware';
    const start = (settings: EngineSettings): RemoteOrchestrator =>
      new RemoteOrchestrator('GPU orchestrator', this.#spawn, settings, wanted);
    const finder = start(this.settings);
    try {
      const search = await finder.call('findGpu', []);
      if ('found' in search) return void (this.#gpu = new GpuWorker(search.found, finder, this.settings, start));
      this.#whyNoGpu = search.missing;
      if (finder.ownProcess) await finder.end(new TritonError('BACKEND_UNAVAILABLE', search.missing));
      else this.cpu.adopt(finder);
    } catch (error) {
      await finder.end(error);
      if (backend === 'webgpu') throw error;
      // A driver can crash as soon as it is loaded, and a runtime can forbid looking for one.
      this.#whyNoGpu = `WebGPU failed: ${(error as Error).message}`;
    }
  }
}
