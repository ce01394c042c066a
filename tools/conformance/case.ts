import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { decodeText } from '../../src/formats/text.js';
import { jobFromFiles, type JobFiles } from './job-files.js';
import { UsageError } from './script.js';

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
  readonly job: ReturnType<typeof jobFromFiles>;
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

export function jobPaths(folder: string): JobFiles {
  if (existsSync(join(folder, 'job.json'))) return { job: join(folder, 'job.json') };
  const [input, secret] = [join(folder, 'input.txt'), join(folder, 'non_determinism.json')];
  return {
    program: join(folder, 'program.tasm'),
    ...(existsSync(input) && { 'input-file': input }),
    ...(existsSync(secret) && { 'non-determinism': secret }),
  };
}

export function readTexts(paths: JobFiles): JobFiles {
  return Object.fromEntries(Object.entries(paths).map(([flag, path]) => [flag, decodeText(readFileSync(path))]));
}

export function readCase(folder: string, name = basename(resolve(folder))): Case {
  return { name, folder, expected: readExpected(folder), job: jobFromFiles(readTexts(jobPaths(folder))) };
}

/** Those that a name chooses: a case's path, or any run of whole steps in it. No names choose all. */
export function chooseByName<T extends { readonly name: string }>(all: readonly T[], names: readonly string[]): T[] {
  const matches = (item: T, name: string): boolean => `/${item.name}/`.includes(`/${name.replace(/\/$/, '')}/`);
  const unknown = names.find((name) => !all.some((item) => matches(item, name)));
  if (unknown !== undefined) throw new UsageError(`no case is named ${JSON.stringify(unknown)}`);
  return all.filter((item) => names.length === 0 || names.some((name) => matches(item, name)));
}
