// What `browser/` and `node/` both provide. Other code reaches them as `#platform/*`.

/** The one message that a worker gets from its parent. All else goes through the port. */
export interface Assignment {
  readonly role: 'orchestrator' | 'device';
  readonly port: MessagePort;
}

/** A worker, as its parent sees it. */
export interface Thread {
  /** Whether this worker holds a Node process open. At first it does not. */
  keepAlive(keep: boolean): void;
  terminate(): Promise<void>;
}

export interface ThreadOptions {
  /** By default, `worker.js` beside the bundle. */
  readonly url: URL | string | undefined;
  /** Gets a message that names the worker's URL. It may be called more than once, and after `terminate`. */
  onDeath(message: string): void;
}

/** Asks one WebGPU implementation for an adapter. */
export type GpuProbe<Found> = (gpu: GPU) => Promise<Found | undefined>;

/** What a probe found, or a phrase that says why there is nothing. */
export type GpuSearch<Found> = { readonly found: Found } | { readonly missing: string };
