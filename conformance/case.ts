import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Claim } from '../src/codec/claim.js';
import { parseInput } from '../src/formats/input.js';
import { jobFromJson } from '../src/formats/job.js';
import { nonDeterminismFromJson, toNonDeterminism } from '../src/formats/non-determinism.js';
import { decodeText } from '../src/formats/text.js';
import { assemble } from '../src/isa/assembler.js';
import type { Execution } from '../src/vm/execution.js';

/** A case's `expected.json`: the parameters and the seed, and what the crate made of them. */
export interface Expected {
  readonly programDigest: string;
  readonly output: readonly string[];
  readonly log2PaddedHeight: number;
  /** Main, aux, quotient, then the rounds of FRI. */
  readonly merkleRoots: readonly string[];
  readonly proofWords: number;
  readonly tableHeights: Readonly<Record<string, number>>;
  readonly securityLevel: number;
  readonly log2ExpansionFactor: number;
  readonly seed: string;
  readonly proofSha256: string;
}

export interface Case {
  readonly name: string;
  readonly folder: string;
  readonly expected: Expected;
  readonly job: Execution & { readonly claim?: Claim };
}

/** The folders at or below `root` that hold an `expected.json`, named by their path from `root`. */
export function findCases(root: string, name = ''): { name: string; folder: string }[] {
  const folder = join(root, name);
  if (existsSync(join(folder, 'expected.json'))) return [{ name: name || basename(resolve(root)), folder }];
  return readdirSync(folder)
    .filter((entry) => statSync(join(folder, entry), { throwIfNoEntry: false })?.isDirectory())
    .sort()
    .flatMap((entry) => findCases(root, name ? `${name}/${entry}` : entry));
}

export function readExpected(folder: string): Expected {
  return JSON.parse(decodeText(readFileSync(join(folder, 'expected.json')))) as Expected;
}

/** The files of a case's job that exist, by the flag of the command line that takes each. */
export function sourceFiles(
  folder: string,
): Partial<Record<'job' | 'program' | 'input-file' | 'non-determinism', string>> {
  if (existsSync(join(folder, 'job.json'))) return { job: join(folder, 'job.json') };
  const [input, secret] = [join(folder, 'input.txt'), join(folder, 'non_determinism.json')];
  return {
    program: join(folder, 'program.tasm'),
    ...(existsSync(input) && { 'input-file': input }),
    ...(existsSync(secret) && { 'non-determinism': secret }),
  };
}

export function readCase(folder: string, name = basename(resolve(folder))): Case {
  const { job, program, 'input-file': input, 'non-determinism': secret } = sourceFiles(folder);
  return {
    name,
    folder,
    expected: readExpected(folder),
    job: job
      ? jobFromJson(readFileSync(job))
      : {
          program: assemble(decodeText(readFileSync(program!))),
          publicInput: input ? parseInput(readFileSync(input)) : [],
          nonDeterminism: secret ? nonDeterminismFromJson(readFileSync(secret)) : toNonDeterminism(),
        },
  };
}
