// What `browser/` and `node/` both provide. Other code reaches them as `#platform/*`.
import type { Endpoint } from 'comlink';
import type { Relay } from './relay.js';

/** The first message that a worker gets from its parent. All else goes through the port, or is relayed. */
export interface Assignment<Port extends Endpoint = MessagePort> {
  readonly role: 'orchestrator' | 'device';
  readonly port: Port;
}

/** A worker, as its parent sees it. */
export interface Thread {
  /** A process of its own cannot pass ports, and so cannot have Wasm device workers. */
  readonly ownProcess: boolean;
  /** Present where workers reach each other faster through their parent than by a port. */
  readonly relay?: Relay;
  /** Whether this worker holds a Node process open. At first it does not. */
  keepAlive(keep: boolean): void;
  terminate(): Promise<void>;
}

/** 'any' includes software adapters. */
export type GpuWanted = 'hardware' | 'any';

export interface ThreadOptions {
  /** By default, `worker.js` beside the bundle. */
  readonly url?: URL | string;
  /** The adapters that this worker will look for, if any. */
  readonly gpu?: GpuWanted;
  /** Gets a message that names the worker's URL. It may be called more than once, and after `terminate`. */
  onDeath(message: string): void;
}

export type SpawnThread = (assignment: Assignment, options: ThreadOptions) => Thread;

/** Asks one WebGPU implementation for an adapter. */
export type GpuProbe<Found> = (gpu: GPU) => Promise<Found | undefined>;

/** What a probe found, or a phrase that says why there is nothing. */
export type GpuSearch<Found> = { readonly found: Found } | { readonly missing: string };

const LOST_WORKER =
  'the worker cannot be found, since a bundler has removed import.meta.url: ' +
  "ship the package's worker.js with your code, and pass its URL to createEngine as workerUrl";

/** Starts a worker. One that cannot even be found or created dies as any other does, after this has returned. */
export function startThread(
  { url, onDeath }: ThreadOptions,
  packagedUrl: () => URL | string,
  start: (url: URL | string, fail: (cause: string) => void) => Thread,
): Thread {
  const fail = (cause: string): void => onDeath(url === undefined ? LOST_WORKER : `the worker at ${url} ${cause}`);
  try {
    return start((url ??= packagedUrl()), fail);
  } catch (error) {
    queueMicrotask(() => fail(`could not be started: ${(error as Error).message}`));
    return { ownProcess: false, keepAlive() {}, async terminate() {} };
  }
}
