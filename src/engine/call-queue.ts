import { TritonError } from '../errors.js';
import type { Workers } from './threads/workers.js';

/** Short of a minute, so that the memory is back by then. */
const IDLE_SECONDS = 50;

/** Gives the workers to one call at a time, makes sure that every call settles, and ends workers that lie idle. */
export class CallQueue {
  readonly #workers: Workers;
  readonly #idleSeconds: number;
  #lastTurn: Promise<unknown> = Promise.resolve();
  readonly #unsettled = new Set<(error: unknown) => void>();
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  constructor(workers: Workers, idleSeconds = IDLE_SECONDS) {
    this.#workers = workers;
    this.#idleSeconds = idleSeconds;
  }

  /** Runs `work` in its turn. Once `stopped` is aborted, the call has been rejected, and `work` must start nothing. */
  schedule<Result>(signal: AbortSignal | undefined, work: (stopped: AbortSignal) => Promise<Result>): Promise<Result> {
    return this.outOfTurn(signal, (stopped) => {
      const turn = this.#lastTurn.then(async () => {
        // The old workers give their memory back before new ones take any.
        await this.#workers.gone;
        stopped.throwIfAborted();
        const working = work(stopped);
        // The work hears of it first, and so does not mistake the end of its workers for a fault.
        const interrupt = (): void => this.#workers.interrupt(stopped.reason);
        stopped.addEventListener('abort', interrupt);
        if (stopped.aborted) interrupt();
        return working.finally(() => stopped.removeEventListener('abort', interrupt));
      });
      this.#lastTurn = turn.catch(() => {});
      return turn;
    });
  }

  /** For a wait that holds no worker. It is rejected by an abort and by `close`, like any call. */
  outOfTurn<Result>(signal: AbortSignal | undefined, work: (stopped: AbortSignal) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const stopping = new AbortController();
      const abort = (): void => stop(new TritonError('ABORTED', 'the call was aborted', {}, { cause: signal?.reason }));
      const forget = (): void => {
        signal?.removeEventListener('abort', abort);
        if (this.#unsettled.delete(stop)) this.#restartIdleTimer();
      };
      const stop = (error: unknown): void => {
        forget();
        reject(error);
        stopping.abort(error);
      };
      if (this.#closed) return reject(closedError());
      if (signal?.aborted) return abort();

      this.#unsettled.add(stop);
      this.#restartIdleTimer();
      signal?.addEventListener('abort', abort);
      work(stopping.signal).finally(forget).then(resolve, reject);
    });
  }

  /** Ends the workers after the calls made so far. A later call would start new ones. */
  dismissWorkers(): void {
    this.#lastTurn = this.#lastTurn.then(() => this.#workers.end(closedError()));
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const stop of this.#unsettled) stop(closedError());
    clearTimeout(this.#idleTimer);
    await this.#workers.end(closedError());
  }

  #restartIdleTimer(): void {
    clearTimeout(this.#idleTimer);
    if (this.#unsettled.size > 0) return;
    this.#idleTimer = setTimeout(() => this.dismissWorkers(), 1000 * this.#idleSeconds);
    (this.#idleTimer as { unref?(): void }).unref?.();
  }
}

function closedError(): TritonError {
  return new TritonError('CLOSED', 'the engine is closed');
}
