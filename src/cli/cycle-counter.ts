import { resolveLimits, type Limits } from '../limits.js';
import { complete, type Steps } from '../steps.js';
import { onceRunIsLong, type RunOptions } from '../vm/execution.js';
import { canRedraw, redraw } from './terminal.js';

export function cycleText(cycles: number, limits: Partial<Limits>): string {
  return `cycle ${cycles.toLocaleString('en')} of at most ${resolveLimits(limits).maxCycles.toLocaleString('en')}`;
}

/** One line on standard error that redraws itself. It draws nothing unless that is a terminal. */
export class CycleCounter {
  readonly #limits: Partial<Limits>;
  #shown = false;

  constructor(limits: Partial<Limits>) {
    this.#limits = limits;
  }

  readonly update = (cycles: number): void => {
    if (!canRedraw()) return;
    this.#shown = true;
    redraw(cycleText(cycles, this.#limits).slice(0, (process.stderr.columns || 80) - 1));
  };

  erase(): void {
    if (this.#shown) redraw('');
  }
}

/** Completes a run. On a terminal, one that takes long shows its cycle count until it ends. */
export function countingCycles<Result>(limits: Partial<Limits>, start: (options: RunOptions) => Steps<Result>): Result {
  const counter = new CycleCounter(limits);
  try {
    return complete(start({ limits, onCycles: onceRunIsLong(counter.update) }));
  } finally {
    counter.erase();
  }
}
