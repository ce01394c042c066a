import { toInput } from '../formats/input.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { checkOptionNames } from '../formats/option-names.js';
import { toProgram } from '../formats/program.js';
import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import type { Felt } from '../math/field.js';
import { complete } from '../steps.js';
import type { VmState } from '../vm/crash.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { execute } from '../vm/run.js';
import { Code, link } from './code.js';

export interface InspectedJob {
  readonly program: string | Code | Program;
  readonly publicInput?: readonly Felt[];
  readonly nonDeterminism?: Partial<NonDeterminism>;
}

/**
 * Runs a program on the calling thread, and gives the state in which it halts: for testing snippets, and for reading
 * results from memory. That state holds secret input, and so does `details.state` of a crash.
 */
export function inspect(job: InspectedJob, options?: { readonly limits?: Partial<Limits> }): VmState {
  checkOptionNames(job ?? null, ['program', 'publicInput', 'nonDeterminism']);
  checkOptionNames(options, ['limits']);
  const execution = {
    program: toProgram(job.program instanceof Code ? link(job.program) : job.program),
    publicInput: toInput(job.publicInput ?? [], 'publicInput'),
    nonDeterminism: toNonDeterminism(job.nonDeterminism),
  };
  return complete(execute(execution, { limits: options?.limits, exposeState: true }, undefined, (vm) => vm.state()));
}
