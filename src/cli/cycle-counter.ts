import { resolveLimits, type Limits } from '../limits.js';
import { complete, type Steps } from '../steps.js';
import type { RunOptions } from '../vm/execution.js';
import { canRedraw, redraw } from './terminal.js';

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;

/** Completes a run. On a terminal, one that takes long shows its cycle count until it ends. */
export function countingCycles<Result>(limits: Partial<Limits>, start: (options: RunOptions) => Steps<Result>): Result {
  if (!canRedraw()) return complete(start({ limits }));
  const most = resolveLimits(limits).maxCycles.toLocaleString('en');
  let due = performance.now() + QUIET_MILLISECONDS;
  let shown = false;
  const onCycles = (cycles: number): void => {
    if (performance.now() < due) return;
    due = performance.now() + REDRAW_MILLISECONDS;
    shown = true;
    redraw(`cycle ${cycles.toLocaleString('en')} of at most ${most}`.slice(0, (process.stderr.columns || 80) - 1));
  };
  try {
    return complete(start({ limits, onCycles }));
  } finally {
    if (shown) redraw('');
  }
}
