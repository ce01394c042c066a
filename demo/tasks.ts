import { TritonError } from '../src/entries/index.js';
import { say } from './dom.js';
import { messageOf, sentence } from './format.js';

interface Controls {
  /** Shown while the task runs. */
  readonly cancel: HTMLElement;
  /** Takes the focus if Cancel has it at the end. */
  readonly start: HTMLElement;
}

/** Runs one long task at a time. Buttons marked `data-task` are off meanwhile, but stay where the keyboard is. */
export class Tasks {
  #busy = false;
  readonly #waiting = new Set<() => void>();

  /** Calls `action` now, or in its turn after the running task. One that waits already is called once. */
  whenIdle(action: () => void): void {
    if (this.#busy) this.#waiting.add(action);
    else action();
  }

  /** Does nothing while another task runs. The task reports its own failures. */
  async run({ start, cancel }: Controls, task: (signal: AbortSignal) => Promise<void>): Promise<void> {
    if (this.#busy) return;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    cancel.addEventListener('click', abort);
    this.#setBusy(true, cancel);
    try {
      await task(controller.signal);
    } finally {
      if (document.activeElement === cancel) start.focus();
      cancel.removeEventListener('click', abort);
      this.#setBusy(false, cancel);
      for (const action of this.#waiting) {
        if (this.#busy) break;
        this.#waiting.delete(action);
        action();
      }
    }
  }

  #setBusy(busy: boolean, cancel: HTMLElement): void {
    this.#busy = busy;
    cancel.hidden = !busy;
    for (const button of document.querySelectorAll('[data-task]')) button.setAttribute('aria-disabled', String(busy));
  }
}

export function sayFailure(note: HTMLElement, error: unknown): void {
  if (error instanceof TritonError && error.code === 'ABORTED') say(note, 'Cancelled.');
  else say(note, sentence(messageOf(error)), 'bad');
}
