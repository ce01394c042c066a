type Transferring = ArrayBuffer & { transfer?(bytes: number): ArrayBuffer };

let closedPort: MessagePort | undefined;

/**
 * Frees a buffer now. WebCrypto returns a new one from each call, and a collector that is left to find them marks the
 * whole heap for every few megabytes.
 */
export function discard(buffer: Transferring): void {
  if (buffer.transfer) return void buffer.transfer(0);
  // A message to a closed port takes what is transferred, and is dropped.
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(null, [buffer]);
}
