import { TritonError, type ErrorCode } from '../../errors.js';
import { Prompter } from './prompter.js';

/** Far above the time of a submission or a compilation, even on a busy software adapter. */
const DEADLINE_SECONDS = 120;

/** In the order in which they are reported: a failed allocation makes the commands that use it invalid as well. */
const SCOPES: readonly [GPUErrorFilter, ErrorCode, string][] = [
  ['out-of-memory', 'ALLOCATION_FAILED', 'the GPU is out of memory'],
  ['validation', 'DEVICE_FAULT', 'the GPU refused a command'],
  ['internal', 'DEVICE_FAULT', 'the GPU failed to run a command'],
];

export function deviceError(code: ErrorCode, what: string, cause: unknown): TritonError {
  if (cause instanceof TritonError) return cause;
  const reason = (cause as { message?: string } | undefined)?.message ?? String(cause);
  return new TritonError(code, `${what}: ${reason}`, {}, { cause });
}

export function openErrorScopes(gpu: GPUDevice): void {
  for (const [filter] of SCOPES.toReversed()) gpu.pushErrorScope(filter);
}

/** Rejects if the scopes have caught anything. */
export async function closeErrorScopes(gpu: GPUDevice): Promise<void> {
  for (const [index, error] of (await Promise.all(SCOPES.map(() => gpu.popErrorScope()))).entries()) {
    const [, code, what] = SCOPES[index];
    if (error) throw deviceError(code, what, error);
  }
}

/** Watches a device for its first failure, which is final, and makes sure that every wait on it ends. */
export class Health {
  #failure?: TritonError;
  readonly #listeners = new Set<(failure: TritonError) => void>();
  readonly #prompter: Prompter;

  constructor(readonly gpu: GPUDevice) {
    this.#prompter = new Prompter(gpu);
    void gpu.lost.then((info) => this.fail(deviceError('DEVICE_LOST', 'the GPU device was lost', info)));
    openErrorScopes(gpu);
  }

  get failed(): boolean {
    return this.#failure !== undefined;
  }

  check(): void {
    if (this.#failure) throw this.#failure;
  }

  fail(failure: TritonError): void {
    if (this.#failure) return;
    this.#failure = failure;
    for (const listener of this.#listeners) listener(failure);
    this.#listeners.clear();
  }

  onFailure(listener: (failure: TritonError) => void): void {
    this.#listeners.add(listener);
  }

  /** The promise's result, unless the device fails first. */
  unlessFailed<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      else this.#listeners.add(reject);
      void promise.then(resolve, reject).then(() => this.#listeners.delete(reject));
    });
  }

  /** Waits for the driver. If the promise rejects or takes too long, the device fails with this code. */
  async watch<T>(promise: Promise<T>, code: ErrorCode, what: string): Promise<T> {
    // Ticks are counted, not time, so that a page that was suspended does not wake up to a missed deadline.
    let seconds = 0;
    const clock = setInterval(() => {
      if (++seconds >= DEADLINE_SECONDS) this.fail(deviceError(code, what, `no answer in ${seconds} seconds`));
    }, 1000);
    try {
      return await this.unlessFailed(promise);
    } catch (cause) {
      this.fail(deviceError(code, what, cause));
      throw this.#failure;
    } finally {
      clearInterval(clock);
    }
  }

  /** Waits for something that follows from the end of submitted work. */
  watchQueue<T>(promise: Promise<T>, what: string): Promise<T> {
    return this.#prompter.during(this.watch(promise, 'DEVICE_LOST', what));
  }

  /** Rejects if WebGPU has found fault with anything since the last call. */
  collectErrors(): Promise<void> {
    const verdict = closeErrorScopes(this.gpu);
    openErrorScopes(this.gpu);
    return verdict;
  }
}
