/** The pause between two prompts is this share of the time waited so far, which bounds how late the end is noticed. */
const LATENESS = 1 / 8;
const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 16;

/**
 * Firefox looks for finished work on a timer of 100 ms, and at each submission. So while anything is awaited, this
 * submits empty lists, which cost other browsers next to nothing.
 */
export class Prompter {
  #waits = 0;
  #lastNews = 0;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(readonly gpu: GPUDevice) {}

  async during<T>(wait: Promise<T>): Promise<T> {
    if (this.#waits++ === 0) this.#restart();
    try {
      return await wait;
    } finally {
      clearTimeout(this.#timer);
      if (--this.#waits > 0) this.#restart();
    }
  }

  #restart(): void {
    this.#lastNews = performance.now();
    this.#schedule();
  }

  #schedule(): void {
    const pause = LATENESS * (performance.now() - this.#lastNews);
    this.#timer = setTimeout(() => this.#prompt(), Math.min(Math.max(pause, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS));
  }

  #prompt(): void {
    try {
      this.gpu.queue.submit([]);
      this.#schedule();
    } catch {
      // The wait ends without prompts too, and a throw from a timer would reach no caller.
    }
  }
}
