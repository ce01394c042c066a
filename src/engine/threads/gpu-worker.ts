import type { EngineSettings, FoundGpu } from '../protocol.js';
import { isDeviceFailure } from '../scheduling/recovery.js';
import { SpeedModel } from '../scheduling/speed-model.js';
import type { RemoteOrchestrator } from './remote-orchestrator.js';

/** The one orchestrator that has the GPU, and what the engine has learnt of that GPU. */
export class GpuWorker {
  readonly found: FoundGpu;
  /** Under `auto`, from the first timed run on. It outlives the worker. */
  speeds: SpeedModel | undefined;
  /** Why `auto` no longer takes the GPU. */
  verdict: string | undefined;

  #settings: EngineSettings;
  readonly #startOrchestrator: (settings: EngineSettings) => RemoteOrchestrator;
  #current: { readonly orchestrator: RemoteOrchestrator; started?: Promise<void>; ready?: boolean } | undefined;
  #gone: Promise<void> = Promise.resolve();

  constructor(
    found: FoundGpu,
    finder: RemoteOrchestrator,
    settings: EngineSettings,
    start: (settings: EngineSettings) => RemoteOrchestrator,
  ) {
    this.found = found;
    this.#current = { orchestrator: finder };
    this.#settings = settings;
    this.#startOrchestrator = start;
  }

  /** A new one, if the last has ended. */
  get orchestrator(): RemoteOrchestrator {
    if (this.#current?.orchestrator.ended !== false)
      this.#current = { orchestrator: this.#startOrchestrator(this.#settings) };
    return this.#current.orchestrator;
  }

  /** Whether a job would start on it without a wait for shaders. */
  get ready(): boolean {
    return this.#current?.ready === true && !this.#current.orchestrator.ended;
  }

  get busy(): boolean {
    return this.#current?.orchestrator.busy === true;
  }

  /** Resolves when the worker that was ended has given its memory back. */
  get gone(): Promise<void> {
    return this.#gone;
  }

  isRunBy(orchestrator: RemoteOrchestrator): boolean {
    return this.#current?.orchestrator === orchestrator;
  }

  /**
   * Compiles, tests and, under `auto`, times the GPU in the background. It never rejects: a failure is a verdict under
   * `auto`, and otherwise the next proof meets it.
   */
  start(): Promise<void> {
    if (this.verdict) return Promise.resolve();
    const { orchestrator } = this;
    const current = this.#current!;
    return (current.started ??= this.#testAndTime(orchestrator).then(
      () => void (current.ready = true),
      (error: Error) => {
        const isOwnFailure = this.#current === current && (isDeviceFailure(error) || !orchestrator.ended);
        if (isOwnFailure && this.#settings.backend === 'auto') this.giveUp(`WebGPU failed: ${error.message}`, error);
      },
    ));
  }

  /** Fails the call under way with `error`. The next use starts a new worker. */
  end(error: unknown): Promise<void> {
    // Timestamps may have been the cause, and must not fail a second proof.
    if (isDeviceFailure(error)) this.#settings = { ...this.#settings, gpuTimestamps: false };
    const orchestrator = this.#current?.orchestrator;
    this.#current = undefined;
    return orchestrator ? (this.#gone = orchestrator.end(error)) : this.#gone;
  }

  giveUp(verdict: string, error: unknown): void {
    this.verdict ??= verdict;
    void this.end(error);
  }

  async #testAndTime(orchestrator: RemoteOrchestrator): Promise<void> {
    await orchestrator.call('startGpu', [], { inBackground: true });
    if (this.#settings.backend !== 'auto' || this.speeds) return;
    const speeds = await orchestrator.call('timeDevices', [], { inBackground: true });
    const { threads, cores } = this.#settings;
    this.speeds = new SpeedModel(speeds, this.found.description, Math.min(threads, cores));
    if (!this.speeds.gpuIsWorthKeeping) this.giveUp(`the GPU is too slow to help: ${this.speeds.summary}`, undefined);
  }
}
