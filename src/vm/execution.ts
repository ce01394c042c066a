import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import type { Felt } from '../math/field.js';
import type { NonDeterminism } from './non-determinism.js';

/** All that determines a run of the VM. */
export interface Execution {
  readonly program: Program;
  readonly publicInput: readonly Felt[];
  readonly nonDeterminism: NonDeterminism;
}

export interface RunOptions {
  readonly limits?: Partial<Limits>;
  /** Puts the VM's state, which holds secret input, in the details of a crash. */
  readonly exposeState?: boolean;
  /** Is told now and then how many cycles have run. */
  readonly onCycles?: (cycles: number) => void;
}

const QUIET_MILLISECONDS = 500;
const REPORT_MILLISECONDS = 100;

/** An `onCycles` that says nothing of a short run, and then tells `report` ten times a second. */
export function onceRunIsLong(report: (cycles: number) => void): (cycles: number) => void {
  let due: number | undefined;
  return (cycles) => {
    const now = performance.now();
    due ??= now + QUIET_MILLISECONDS;
    if (now < due) return;
    due = now + REPORT_MILLISECONDS;
    report(cycles);
  };
}
