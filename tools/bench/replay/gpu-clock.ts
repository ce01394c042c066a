import { count, type GpuModel } from './setup.js';

/** The host is taken to be idle after this many turns of its event loop in a row, each shorter than that. */
const IDLE_TURNS = 6;
const IDLE_TURN_MILLISECONDS = 0.3;

/** Decides when the host learns that submitted work is done. */
export interface GpuClock {
  submit(instructions: number, dispatches: number): void;
  /** Resolves when the host learns that all that was submitted is done. */
  done(): Promise<void>;
}

/** Tells of finished work only when the host has nothing else to do, so that each telling is a wait for an empty queue. */
export class InstantClock implements GpuClock {
  readonly #waiting: (() => void)[] = [];
  #quietTurns = 0;

  submit(): void {
    this.#quietTurns = 0;
  }

  done(): Promise<void> {
    if (this.#waiting.length === 0) this.#watch();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #watch(): void {
    const before = performance.now();
    setImmediate(() => {
      this.#quietTurns = performance.now() - before < IDLE_TURN_MILLISECONDS ? this.#quietTurns + 1 : 0;
      if (this.#quietTurns < IDLE_TURNS) return this.#watch();
      this.#quietTurns = 0;
      count('waits');
      for (const resolve of this.#waiting.splice(0)) resolve();
    });
  }
}

/** Runs one submission after another, in real time. */
export class ModelClock implements GpuClock {
  readonly #model: GpuModel;
  readonly #waiting: { readonly due: number; readonly resolve: () => void }[] = [];
  #busyUntil = 0;

  constructor(model: GpuModel) {
    this.#model = model;
  }

  submit(instructions: number, dispatches: number): void {
    const { instructionsPerSecond, secondsPerDispatch, timer } = this.#model;
    const now = performance.now();
    if (timer?.looksAtSubmit) setImmediate(() => this.#notice(now));
    const seconds = instructions / instructionsPerSecond + dispatches * secondsPerDispatch;
    count('busyMicroseconds', Math.round(1e6 * seconds));
    this.#busyUntil = Math.max(now, this.#busyUntil) + 1000 * seconds;
  }

  done(): Promise<void> {
    const { latencySeconds, timer } = this.#model;
    const due = Math.max(performance.now(), this.#busyUntil + 1000 * latencySeconds);
    const tick = timer ? 1000 * timer.seconds : 0;
    const noticed = tick > 0 ? Math.ceil(due / tick) * tick : due;
    setTimeout(() => this.#notice(noticed), noticed - performance.now());
    return new Promise((resolve) => this.#waiting.push({ due, resolve }));
  }

  #notice(time: number): void {
    while (this.#waiting.length > 0 && this.#waiting[0].due <= time) this.#waiting.shift()!.resolve();
  }
}
