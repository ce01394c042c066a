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
