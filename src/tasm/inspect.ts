import type { Claim } from '../codec/claim.js';
import { toInput } from '../formats/input.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { checkOptionNames } from '../formats/option-names.js';
import { toProgram } from '../formats/program.js';
import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import type { Felt } from '../math/field.js';
import { complete } from '../steps.js';
import type { VmState } from '../vm/crash.js';
import type { Execution } from '../vm/execution.js';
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
  const execution = executionOf(job, options);
  return complete(execute(execution, { limits: options?.limits, exposeState: true }, undefined, (vm) => vm.state()));
}

/** The last three come with a job that was read from JSON, and a run takes only the claim's input from them. */
const JOB_KEYS = ['program', 'publicInput', 'nonDeterminism', 'claim', 'maxLog2PaddedHeight', 'envVars'];

/** A user's job and options, checked. */
export function executionOf(job: InspectedJob, options?: { readonly limits?: Partial<Limits> }): Execution {
  checkOptionNames(job ?? null, JOB_KEYS);
  checkOptionNames(options, ['limits']);
  const { program, claim } = job as InspectedJob & { readonly claim?: Partial<Claim> };
  return {
    program: toProgram(program instanceof Code ? link(program) : program, 'program', options?.limits),
    publicInput: toInput(job.publicInput ?? claim?.input ?? [], 'publicInput'),
    nonDeterminism: toNonDeterminism(job.nonDeterminism),
  };
}
