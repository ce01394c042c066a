import { TritonError } from '../errors.js';
import { fileKind, startsLikeProof } from '../formats/file-kind.js';
import { parseInput } from '../formats/input.js';
import { jobFromJson, type ProverJob } from '../formats/job.js';
import { nonDeterminismFromJson, toNonDeterminism } from '../formats/non-determinism.js';
import { programFromJson } from '../formats/program.js';
import { decodeText, type FileLimits } from '../formats/text.js';
import { stateFromJson } from '../formats/vm-state.js';
import { assemble } from '../isa/assembler.js';
import type { Program } from '../isa/program.js';
import type { Execution } from '../vm/execution.js';
import { limitsOf, type Flags } from './flags.js';
import { checkStandardInput, readInput, within } from './input-files.js';
import type { NamedPaths } from './output-files.js';
import { log } from './terminal.js';

export type Source = Execution & Partial<ProverJob>;

/** The files that `readSource` reads. */
export function sourcePaths(flags: Flags): NamedPaths {
  const names = ['program', 'input-file', 'non-determinism', 'initial-state', 'job'] as const;
  return Object.fromEntries(names.map((name) => [name, flags[name]]));
}

/** The program and its input, from whichever flags name them. */
export async function readSource(flags: Flags): Promise<Source> {
  checkStandardInput(sourcePaths(flags));
  const limits = limitsOf(flags);
  const { job, program, input = '', 'input-file': inputFile, 'non-determinism': secret } = flags;
  if (job) return readInput(job, limits, jobFromJson);
  if (!program) {
    const { execution, cycle } = await readInput(flags['initial-state']!, limits, stateFromJson);
    if (cycle > 0)
      await log(`note: the state was saved at cycle ${cycle}; the program starts again, with the input that was left`);
    return execution;
  }
  return {
    program: await readInput(program, limits, readProgramFile),
    publicInput: inputFile
      ? await readInput(inputFile, limits, parseInput)
      : within('--input', () => parseInput(input)),
    nonDeterminism: secret ? await readInput(secret, limits, nonDeterminismFromJson) : toNonDeterminism(),
  };
}

function readProgramFile(bytes: Uint8Array, limits: FileLimits): Program {
  const isBinary = startsLikeProof(bytes);
  const text = isBinary ? '' : decodeText(bytes, limits);
  if (!isBinary && !/^\s*\{/.test(text)) return assemble(text, limits);
  const content = isBinary ? bytes : text;
  const kind = fileKind(content, limits);
  const flag = kind === 'job' ? '--job' : kind === 'state' ? '--initial-state' : undefined;
  if (flag) throw new TritonError('INVALID_FORMAT', `this holds input as well as a program: pass it with ${flag}`);
  return programFromJson(content, limits);
}
