import { TritonError } from '../../errors.js';
import type { SpawnThread, Thread } from '../platform.js';
import type { EngineSettings, WasmWorkerMessage } from '../protocol.js';
import { openLine } from '../relay.js';
import { RemoteOrchestrator } from './remote-orchestrator.js';

interface WasmWorker {
  readonly thread: Thread;
  /** Takes a line for each orchestrator. */
  readonly inlet: MessagePort;
  readonly connected: WeakSet<RemoteOrchestrator>;
}

/**
 * The orchestrators that have no GPU, and the Wasm workers that they share. The caller's thread starts them all, since
 * some browsers let no worker start another.
 */
export class CpuWorkers {
  readonly #spawn: SpawnThread;
  readonly #settings: EngineSettings;
  #orchestrators: RemoteOrchestrator[] = [];
  #wasmWorkers: WasmWorker[] = [];
  #nextWasmWorker = 0;
  #gone: Promise<unknown> = Promise.resolve();

  constructor(spawn: SpawnThread, settings: EngineSettings) {
    this.#spawn = spawn;
    this.#settings = settings;
  }

  get busy(): boolean {
    return this.#orchestrators.some(({ busy }) => busy);
  }

  /** Resolves when the workers that were ended have given their memory back. */
  get gone(): Promise<unknown> {
    return this.#gone;
  }

  /** Takes over a thread that was started for a GPU, and found none. */
  adopt(orchestrator: RemoteOrchestrator): void {
    orchestrator.name = orchestratorName(this.#orchestrators.length);
    this.#orchestrators.push(orchestrator);
  }

  /** An idle one among the first `count`. One that is missing, or has died, is started. */
  idleOrchestrator(count: number): RemoteOrchestrator | undefined {
    for (let index = 0; index < count; index++) {
      if (!this.#orchestrator(index).busy) return this.#orchestrators[index];
    }
    return undefined;
  }

  /** Starts those that are missing. */
  start(orchestrators: number, wasmWorkers: number): void {
    for (let index = 0; index < orchestrators; index++) this.#orchestrator(index);
    while (this.#wasmWorkers.length < wasmWorkers) this.#wasmWorkers.push(this.#startWasmWorker());
  }

  /** Connects `count` of the first `among` Wasm workers, and gives their numbers. Small jobs take them in turn. */
  lendWasmWorkers(orchestrator: RemoteOrchestrator, count: number, among: number): number[] {
    this.start(0, among);
    return Array.from({ length: count }, () => {
      const number = this.#nextWasmWorker++ % among;
      const { thread, inlet, connected } = this.#wasmWorkers[number];
      if (!connected.has(orchestrator)) {
        connected.add(orchestrator);
        const [served, used] = openLine(thread.relay, orchestrator.relay);
        inlet.postMessage(served.end, served.moved);
        orchestrator.tell('connectWasmWorker', [number, used.end], used.moved);
      }
      return number;
    });
  }

  collectGarbage(wasmWorkers: readonly number[]): void {
    for (const number of wasmWorkers)
      this.#wasmWorkers[number]?.inlet.postMessage('collect garbage' satisfies WasmWorkerMessage);
  }

  /** Ends them all, and fails their calls with `error`. Later calls start new ones. */
  end(error: unknown): Promise<unknown> {
    const [orchestrators, wasmWorkers] = [this.#orchestrators, this.#wasmWorkers];
    [this.#orchestrators, this.#wasmWorkers] = [[], []];
    for (const { inlet } of wasmWorkers) inlet.close();
    const endings = [
      ...orchestrators.map((orchestrator) => orchestrator.end(error)),
      ...wasmWorkers.map(({ thread }) => thread.terminate()),
    ];
    return (this.#gone = Promise.all([this.#gone, ...endings]).then(() => {}));
  }

  #orchestrator(index: number): RemoteOrchestrator {
    if (this.#orchestrators[index]?.ended === false) return this.#orchestrators[index];
    return (this.#orchestrators[index] = new RemoteOrchestrator(orchestratorName(index), this.#spawn, this.#settings));
  }

  #startWasmWorker(): WasmWorker {
    const { port1: inlet, port2: port } = new MessageChannel();
    // Any orchestrator may be waiting for it, and would wait for ever.
    const onDeath = (message: string): void => {
      if (this.#wasmWorkers.includes(worker)) void this.end(new TritonError('WORKER_FAILED', message));
    };
    const worker = { thread: this.#spawn({ role: 'device', port }, { onDeath }), inlet, connected: new WeakSet() };
    return worker;
  }
}

function orchestratorName(index: number): string {
  return `Orchestrator ${index + 1}`;
}
