import type { Claim } from '../../src/codec/claim.js';
import { parseInput } from '../../src/formats/input.js';
import { jobFromJson } from '../../src/formats/job.js';
import { nonDeterminismFromJson } from '../../src/formats/non-determinism.js';
import { assemble } from '../../src/isa/assembler.js';
import type { Execution } from '../../src/vm/execution.js';

/** For each file of a job, by the flag of the command line that takes it: its path, or its text. */
export type JobFiles = Partial<Record<'job' | 'program' | 'input-file' | 'non-determinism', string>>;

export function jobFromFiles(texts: JobFiles): Execution & { readonly claim?: Claim } {
  if (texts.job !== undefined) return jobFromJson(texts.job);
  return {
    program: assemble(texts.program!),
    publicInput: parseInput(texts['input-file'] ?? ''),
    nonDeterminism: nonDeterminismFromJson(texts['non-determinism'] ?? '{}'),
  };
}
