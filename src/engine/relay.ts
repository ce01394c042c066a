// Lines between two workers through the thread that started both, for browsers in which that is faster than a port.
import type { Endpoint } from 'comlink';

/** What a worker gets, to reach another: a port, or the number of a relayed line. */
export type LineEnd = MessagePort | number;

/** One without `moved` says that the other worker has ended. */
interface Parcel {
  readonly line: number;
  readonly data?: unknown;
  readonly moved?: Transferable[];
}

export function isParcel(message: unknown): message is Parcel {
  return typeof (message as Partial<Parcel> | null)?.line === 'number';
}

let lineCount = 0;

/** Passes on what one worker sends to others. Buffers move, so a message costs the same at any size. */
export class Relay {
  readonly #worker: Worker;
  readonly #peers = new Map<number, Relay>();

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.addEventListener('message', ({ data }) => {
      const peer = isParcel(data) && this.#peers.get(data.line);
      if (peer) peer.#worker.postMessage(data, data.moved ?? []);
    });
  }

  connect(peer: Relay): number {
    const line = lineCount++;
    this.#peers.set(line, peer);
    peer.#peers.set(line, this);
    return line;
  }

  /** Lets the other workers drop what they hold for this one. */
  close(): void {
    for (const [line, peer] of this.#peers) {
      peer.#peers.delete(line);
      peer.#worker.postMessage({ line } satisfies Parcel);
    }
    this.#peers.clear();
  }
}

/** The ends of a new line between two workers, and what must be moved with each. */
export function openLine(first?: Relay, second?: Relay): { end: LineEnd; moved: Transferable[] }[] {
  if (first && second) {
    const end = first.connect(second);
    return [first, second].map(() => ({ end, moved: [] }));
  }
  const { port1, port2 } = new MessageChannel();
  return [port1, port2].map((end) => ({ end, moved: [end] }));
}

/** Like a port, it keeps what arrives until it is started: a line's number comes by a slower way than its messages. */
class RelayedEndpoint extends EventTarget implements Endpoint {
  readonly #line: number;
  #early: unknown[] | undefined = [];

  constructor(line: number) {
    super();
    this.#line = line;
  }

  postMessage(data: unknown, moved: Transferable[] = []): void {
    globalThis.postMessage({ line: this.#line, data, moved } satisfies Parcel, { transfer: moved });
  }

  start(): void {
    const early = this.#early ?? [];
    this.#early = undefined;
    for (const data of early) this.deliver(data);
  }

  deliver(data: unknown): void {
    if (this.#early) this.#early.push(data);
    else this.dispatchEvent(new MessageEvent('message', { data }));
  }
}

const endpoints = new Map<number, RelayedEndpoint>();

function relayedEndpoint(line: number): RelayedEndpoint {
  if (!endpoints.has(line)) endpoints.set(line, new RelayedEndpoint(line));
  return endpoints.get(line)!;
}

/** In a worker. */
export function endpointOf(end: LineEnd): Endpoint {
  return typeof end === 'number' ? relayedEndpoint(end) : end;
}

/** In a worker: takes each message of its parent. */
export function receiveParcel({ data: parcel }: MessageEvent<unknown>): void {
  if (!isParcel(parcel)) return;
  if (parcel.moved) relayedEndpoint(parcel.line).deliver(parcel.data);
  else endpoints.delete(parcel.line);
}
