import { sweepStores } from '#platform/storage';
import { expose, transfer, wrap, type Remote } from 'comlink';
import { toTritonError, unwrap, type Outcome } from '../../backend/remote-errors.js';
import { TritonError } from '../../errors.js';
import type { GpuWanted, SpawnThread, Thread } from '../platform.js';
import type { AttemptProgress, CallName, Calls, Dispatch, EngineSettings, Supervisor } from '../protocol.js';
import type { Relay } from '../relay.js';
import type { TimelineRecorder } from '../timeline.js';

type Answer<Name extends CallName> = Awaited<ReturnType<Calls[Name]>>;

export interface CallExtras {
  /** Moved, not copied. */
  readonly moved?: Transferable[];
  /** The call neither makes the orchestrator busy nor holds a Node process open. */
  readonly inBackground?: boolean;
  readonly onProgress?: (progress: AttemptProgress) => void;
  /** If it throws, the worker ends, and the call fails with what it threw. */
  readonly onCycles?: (cycles: number) => void;
  readonly timeline?: { readonly recorder: TimelineRecorder; readonly job: number };
}

/** An orchestrator, as the caller's thread sees it. Comlink waits for ever on a worker that has gone, so calls are settled here. */
export class RemoteOrchestrator {
  name: string;

  readonly #thread: Thread;
  readonly #port: MessagePort;
  /** Comlink closes the port once this proxy has been collected. */
  readonly #dispatch: Remote<Dispatch>;
  readonly #failCalls = new Set<(error: unknown) => void>();
  #foreground: CallExtras | undefined;
  #end: { error: unknown; terminated: Promise<void> } | undefined;

  constructor(name: string, spawn: SpawnThread, settings: EngineSettings, gpu?: GpuWanted) {
    this.name = name;
    const { port1, port2 } = new MessageChannel();
    const supervisor: Supervisor = {
      report: (progress) => (this.#end ? undefined : this.#foreground?.onProgress?.(progress)),
      countCycles: (cycles) => {
        try {
          if (!this.#end) this.#foreground?.onCycles?.(cycles);
        } catch (error) {
          void this.end(error);
        }
      },
      record: (spans) => {
        const { recorder, job } = this.#foreground?.timeline ?? {};
        recorder?.add(
          this.name,
          spans.map((span) => ({ ...span, job })),
        );
      },
    };
    // Both directions share one port, which keeps progress in order with results.
    expose(supervisor, port1);
    this.#dispatch = wrap<Dispatch>(port1);
    this.#port = port1;
    // In Node, a port that has listeners would hold the process open.
    (port1 as { unref?(): void }).unref?.();
    const onDeath = (message: string): void => void this.end(new TritonError('WORKER_FAILED', message));
    this.#thread = spawn({ role: 'orchestrator', port: port2 }, { gpu, onDeath });
    this.tell('open', [settings]);
  }

  /** A process cannot be given ports, and so cannot reach Wasm workers. */
  get ownProcess(): boolean {
    return this.#thread.ownProcess;
  }

  get relay(): Relay | undefined {
    return this.#thread.relay;
  }

  get busy(): boolean {
    return this.#foreground !== undefined;
  }

  get ended(): boolean {
    return this.#end !== undefined;
  }

  /** Calls wait in the port until the worker has started. One at a time may be in the foreground. */
  async call<Name extends CallName>(
    name: Name,
    args: Parameters<Calls[Name]>,
    extras: CallExtras = {},
  ): Promise<Answer<Name>> {
    if (this.#end) throw this.#end.error;
    if (!extras.inBackground) this.#setForeground(extras);
    let fail!: (error: unknown) => void;
    try {
      const outcome = await new Promise<Outcome<unknown>>((resolve, reject) => {
        this.#failCalls.add((fail = reject));
        this.#dispatch(name, transfer(args, extras.moved ?? []), extras.timeline !== undefined).then(
          resolve,
          (error: unknown) => reject(toTritonError(error)),
        );
      });
      return unwrap(outcome) as Answer<Name>;
    } finally {
      this.#failCalls.delete(fail);
      if (!extras.inBackground) this.#setForeground(undefined);
    }
  }

  /** For a call whose failure the next one would meet too. */
  tell<Name extends CallName>(name: Name, args: Parameters<Calls[Name]>, moved?: Transferable[]): void {
    this.call(name, args, { moved, inBackground: true }).catch(() => {});
  }

  /** Fails the calls under way with `error`, at once. Resolves when the worker is gone. */
  end(error: unknown): Promise<void> {
    if (!this.#end) {
      this.#end = { error, terminated: this.#thread.terminate() };
      this.#port.close();
      if (this.busy) sweepStores();
      for (const fail of this.#failCalls) fail(error);
    }
    return this.#end.terminated;
  }

  #setForeground(extras: CallExtras | undefined): void {
    this.#foreground = extras;
    if (!this.#end) this.#thread.keepAlive(this.busy);
  }
}
