type Transferring = ArrayBuffer & { transfer?(bytes: number): ArrayBuffer };

/** Twice what V8 lets buffers grow by before it collects. */
const PRESSURE_BYTES = 2 ** 27;

/** A browser's worker is prompted to collect after discarding this much. */
const MOST_UNCOLLECTED_BYTES = 24 * 2 ** 20;

let closedPort: MessagePort | undefined;
let uncollectedBytes = 0;

/**
 * Frees a buffer now, or in a browser soon. WebCrypto returns a new one from each call, and a collector that is left to
 * find them marks the whole heap for every few megabytes.
 */
export function discard(buffer: Transferring): void {
  // Chromium keeps the memory of a buffer that it has made until the wrapper is collected, detached or not. Its collector
  // counts a detached one as empty, and would let hundreds of megabytes pile up.
  if ('WorkerGlobalScope' in globalThis) uncollectedBytes += buffer.byteLength;
  detach(buffer);
  if (uncollectedBytes > MOST_UNCOLLECTED_BYTES) promptCollection();
}

/**
 * Prompts this thread's collector. A Wasm memory can be freed in no other way, and an idle thread would keep those that it
 * has dropped for ever. The buffer is never touched, so it takes addresses and no memory.
 */
export function promptCollection(): void {
  uncollectedBytes = 0;
  try {
    detach(new ArrayBuffer(PRESSURE_BYTES));
  } catch {
    // A runtime collects before it refuses memory.
  }
}

export function detach(buffer: Transferring): void {
  if (buffer.transfer) return void buffer.transfer(0);
  // A message to a closed port takes what is transferred, and is dropped.
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(null, [buffer]);
}
