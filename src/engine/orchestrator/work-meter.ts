import { afterTask } from '#platform/threads';

/**
 * Counts the time in which this thread works, whatever its devices do meanwhile. No platform tells a worker its CPU
 * time, so the meter is told of all that wakes the thread, and runs from there to the end of the task.
 */
export class WorkMeter {
  /** Gets each stretch of work, in the milliseconds of `performance.now`. */
  onWork: ((start: number, end: number) => void) | undefined;

  #milliseconds = 0;
  #since = 0;
  #holds = 0;
  #awake = false;

  get seconds(): number {
    return (this.#milliseconds + (this.#holds > 0 ? performance.now() - this.#since : 0)) / 1000;
  }

  readonly wake = (): void => {
    if (this.#awake) return;
    this.#awake = true;
    this.#hold();
    afterTask(() => {
      this.#awake = false;
      this.#release();
    });
  };

  /** For work that waits for nothing but its own pauses. */
  async throughout<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.#hold();
    try {
      return await work();
    } finally {
      this.wake();
      this.#release();
    }
  }

  /** The same object, whose methods wake the meter when they are called, and when their promises settle. */
  watch<Target extends object>(target: Target): Target {
    const methods = new Map<PropertyKey, unknown>();
    const watched =
      (name: PropertyKey) =>
      (...args: unknown[]): unknown => {
        this.wake();
        const result: unknown = Reflect.apply(Reflect.get(target, name) as () => unknown, target, args);
        if (result instanceof Promise) result.then(this.wake, this.wake);
        return result;
      };
    return new Proxy(target, {
      get(_, name) {
        const member: unknown = Reflect.get(target, name);
        if (typeof member !== 'function') return member;
        if (!methods.has(name)) methods.set(name, watched(name));
        return methods.get(name);
      },
    });
  }

  #hold(): void {
    if (this.#holds++ === 0) this.#since = performance.now();
  }

  #release(): void {
    if (--this.#holds > 0) return;
    const now = performance.now();
    this.#milliseconds += now - this.#since;
    this.onWork?.(this.#since, now);
  }
}
