import type { Progress } from '../engine/types.js';
import { formatByteSize } from '../formats/byte-size.js';
import { canRedraw, redraw } from './terminal.js';

const REDRAW_MILLISECONDS = 100;
const BAR_CELLS = 24;

/** One line on standard error that redraws itself. It draws nothing unless that is a terminal. */
export class ProgressBar {
  readonly #shown = canRedraw();
  readonly #started = performance.now();
  #timer: NodeJS.Timeout | undefined;
  #progress: Progress | undefined;
  #cycles: string | undefined;

  update(progress: Progress): void {
    if (!this.#shown) return;
    this.#progress = progress;
    if (this.#timer) return;
    this.#timer = setInterval(() => this.#draw(), REDRAW_MILLISECONDS);
    this.#draw();
  }

  /** Takes the place of the bar while the program runs, since the length of that is not known. */
  showCycles(text: string): void {
    this.#cycles = text;
  }

  erase(): void {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    redraw('');
  }

  #draw(): void {
    const seconds = (performance.now() - this.#started) / 1000;
    const columns = process.stderr.columns || 80;
    const running = this.#progress!.stage === 'execution' && this.#cycles;
    redraw(running ? running.slice(0, columns - 1) : progressLine(this.#progress!, seconds, columns));
  }
}

/** Shorter than the terminal is wide: a line that wraps cannot be erased. */
export function progressLine({ stage, fraction, usedBytes }: Progress, seconds: number, columns: number): string {
  const cells = Math.min(BAR_CELLS, Math.floor(columns / 4));
  const bar = '█'.repeat(Math.floor(fraction * cells)).padEnd(cells, '░');
  const percent = `${Math.floor(100 * fraction)}%`.padStart(4);
  return `${bar} ${percent}  ${seconds.toFixed(0)} s  ${stage}  ${formatByteSize(usedBytes)}`.slice(0, columns - 1);
}
