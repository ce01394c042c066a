import { sweepStores } from '#platform/storage';
import { expose, wrap, type Remote } from 'comlink';
import { toTritonError, unwrap } from '../backend/remote-errors.js';
import { TritonError } from '../errors.js';
import type { Assignment, GpuWanted, SpawnThread, Thread } from './platform.js';
import type { AttemptProgress, CallName, Calls, Dispatch, Supervisor } from './protocol.js';

type Answer<Name extends CallName> = Awaited<ReturnType<Calls[Name]>>;

/**
 * An orchestrator and its device workers, which end together. Comlink waits for ever on a worker that has gone, so a
 * call is settled here when the crew ends. One call runs at a time.
 */
export class Crew {
  /** Listens to the next call alone. */
  onProgress: ((progress: AttemptProgress) => void) | undefined;

  readonly #spawnThread: SpawnThread;
  readonly #threads: Thread[] = [];
  readonly #port: MessagePort;
  /** Comlink closes the port once this proxy has been collected. */
  readonly #dispatch: Remote<Dispatch>;
  #failCall: ((error: unknown) => void) | undefined;
  #end: { error: unknown; terminated: Promise<unknown> } | undefined;

  constructor(spawnThread: SpawnThread, gpu: GpuWanted | undefined) {
    this.#spawnThread = spawnThread;
    const { port1, port2 } = new MessageChannel();
    const supervisor: Supervisor = {
      spawnDevice: (port) => (this.#end ? port.close() : this.#spawn({ role: 'device', port })),
      report: (progress) => (this.#end ? undefined : this.onProgress?.(progress)),
    };
    // Both directions share one port, which keeps progress in order with results.
    expose(supervisor, port1);
    this.#dispatch = wrap<Dispatch>(port1);
    this.#port = port1;
    // In Node, a port that has listeners would hold the process open.
    (port1 as { unref?(): void }).unref?.();
    this.#spawn({ role: 'orchestrator', port: port2 }, gpu);
  }

  get canUseWasm(): boolean {
    return !this.#threads[0].ownProcess;
  }

  get ended(): boolean {
    return this.#end !== undefined;
  }

  async call<Name extends CallName>(name: Name, ...args: Parameters<Calls[Name]>): Promise<Answer<Name>> {
    if (this.#end) throw this.#end.error;
    const [orchestrator] = this.#threads;
    orchestrator.keepAlive(true);
    try {
      const outcome = await new Promise<Awaited<ReturnType<Dispatch>>>((resolve, reject) => {
        this.#failCall = reject;
        this.#dispatch(name, args).then(resolve, (error: unknown) => reject(toTritonError(error)));
      });
      return unwrap(outcome) as Answer<Name>;
    } finally {
      this.#failCall = this.onProgress = undefined;
      if (!this.#end) orchestrator.keepAlive(false);
    }
  }

  /** Fails the call under way with `error`, at once. Resolves when the workers are gone. */
  async end(error: unknown): Promise<void> {
    if (!this.#end) {
      this.#end = { error, terminated: Promise.all(this.#threads.map((thread) => thread.terminate())) };
      this.#port.close();
      if (this.#failCall) sweepStores();
      this.#failCall?.(error);
    }
    await this.#end.terminated;
  }

  #spawn(assignment: Assignment, gpu?: GpuWanted): void {
    const onDeath = (message: string): void => void this.end(new TritonError('WORKER_FAILED', message));
    this.#threads.push(this.#spawnThread(assignment, { gpu, onDeath }));
  }
}
