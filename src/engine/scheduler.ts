import { TritonError } from '../errors.js';
import { Crew } from './crew.js';
import type { GpuWanted, SpawnThread } from './platform.js';
import type { EngineSettings } from './protocol.js';
import type { BackendInfo } from './types.js';

/** One call's hold on the workers. */
export interface Turn {
  /** A crew that is open, new if the last has ended. Throws once the call has been stopped. */
  crew(): Promise<Crew>;
  /** Ends the crew, and leaves the call free to go on with a new one. */
  endCrew(error: unknown): Promise<void>;
  /** Ends the call with this error, wherever it is. */
  stop(error: unknown): void;
}

/** Gives the workers to one call at a time, and makes sure that every call settles. */
export class Scheduler {
  #settings: EngineSettings;
  readonly #spawn: SpawnThread;
  #crew: Crew | undefined;
  #backend: BackendInfo | undefined;
  /** Why `auto` no longer takes the GPU. */
  #gpuVerdict: string | undefined;
  #lastTurn: Promise<void> = Promise.resolve();
  readonly #unsettled = new Set<Turn>();
  #closed = false;

  constructor(settings: EngineSettings, spawn: SpawnThread) {
    this.#settings = settings;
    this.#spawn = spawn;
  }

  /** Known once a crew has been opened. */
  get backend(): BackendInfo {
    return this.#backend!;
  }

  /** Later crews use Wasm. */
  giveUpGpu(reason: string): void {
    this.#gpuVerdict = reason;
    this.#settings = { ...this.#settings, backend: 'wasm' };
  }

  schedule<Result>(signal: AbortSignal | undefined, work: (turn: Turn) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      let stopped: { error: unknown } | undefined;
      let running = false;
      const throwIfStopped = (): void => {
        if (stopped) throw stopped.error;
      };
      const abort = (): void =>
        turn.stop(new TritonError('ABORTED', 'the call was aborted', {}, { cause: signal?.reason }));
      const forget = (): void => {
        this.#unsettled.delete(turn);
        signal?.removeEventListener('abort', abort);
      };
      const turn: Turn = {
        crew: () => this.#openCrew(throwIfStopped),
        endCrew: async (error) => this.#crew?.end(error),
        stop: (error) => {
          stopped ??= { error };
          forget();
          reject(error);
          // A kernel or a VM that is running sees no message, so only termination is prompt.
          if (running) void turn.endCrew(error);
        },
      };
      if (this.#closed) return reject(closedError());
      if (signal?.aborted) return abort();

      this.#unsettled.add(turn);
      signal?.addEventListener('abort', abort);
      this.#lastTurn = this.#lastTurn.then(async () => {
        if (stopped) return;
        running = true;
        const [outcome] = await Promise.allSettled([work(turn)]);
        running = false;
        forget();
        if (outcome.status === 'fulfilled') resolve(outcome.value);
        else reject(outcome.reason);
      });
    });
  }

  /** Ends the workers after the calls made so far. A later call would start new ones. */
  dismissCrew(): void {
    this.#lastTurn = this.#lastTurn.then(() => this.#crew?.end(closedError()));
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const turn of this.#unsettled) turn.stop(closedError());
    await this.#crew?.end(closedError());
  }

  async #openCrew(throwIfStopped: () => void): Promise<Crew> {
    throwIfStopped();
    if (this.#crew && !this.#crew.ended) return this.#crew;
    // The old workers give their memory back before new ones take any.
    await this.#crew?.end(closedError());
    throwIfStopped();
    const crew = (this.#crew = new Crew(this.#spawn, gpuWanted(this.#settings)));
    let backend: BackendInfo;
    try {
      backend = await crew.call('open', this.#settings);
    } catch (error) {
      await crew.end(error);
      throwIfStopped();
      // A driver can crash as soon as it is loaded.
      if (crew.canUseWasm || this.#settings.backend !== 'auto') throw error;
      return this.#reopenOnWasm(`WebGPU failed: ${(error as Error).message}`, throwIfStopped);
    }
    if (backend.name === 'wasm' && !crew.canUseWasm) return this.#reopenOnWasm(backend.reason, throwIfStopped);
    this.#backend = Object.freeze({ ...backend, reason: this.#gpuVerdict ?? backend.reason });
    return crew;
  }

  #reopenOnWasm(reason: string, throwIfStopped: () => void): Promise<Crew> {
    this.giveUpGpu(reason);
    void this.#crew?.end(closedError());
    return this.#openCrew(throwIfStopped);
  }
}

function gpuWanted({ backend, gpu }: EngineSettings): GpuWanted | undefined {
  if (backend === 'wasm') return undefined;
  return backend === 'webgpu' || gpu.acceptSoftwareGpu ? 'any' : 'hardware';
}

function closedError(): TritonError {
  return new TritonError('CLOSED', 'the engine is closed');
}
