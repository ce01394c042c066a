import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findCases, jobPaths, readExpected } from '../conformance/case.js';
import type { ProofSettings } from '../conformance/driver.js';
import { jobFromFiles, type JobFiles } from '../conformance/job-files.js';
import { DEFAULT_SECURITY } from '../../src/stark/parameters.js';
import { measure } from '../../src/vm/measure.js';

export interface Workload {
  readonly name: string;
  readonly log2Height: number;
  readonly paths: JobFiles;
  readonly settings: Required<ProofSettings>;
  /** Where there is none, all proofs of the workload must still agree. */
  readonly proofSha256?: string;
}

const OWN_HEIGHTS = [12, 14, 16, 18];
const OWN_SEED = '5a'.repeat(32);

/** Each turn of the loop hashes, stores and does u32 arithmetic, so that every table has rows. */
const OWN_PROGRAM = `
read_io 1
call turn
write_io 1
halt

turn:                                   // _ n
  dup 0 push 0 eq skiz return
  push 0 dup 0 dup 0 dup 0 dup 0 dup 0 dup 0 dup 0 dup 0 push 1
  hash                                  // _ n [digest]
  dup 5 push 5 mul write_mem 5 pop 1    // _ n
  dup 0 push 255 and pop 1
  addi -1 recurse
`;

/** Cycles in one turn of that loop. */
const TURN_CYCLES = 26;

export function caseWorkloads(root: string): Workload[] {
  return findCases(root).map(({ name, folder }) => {
    const { log2PaddedHeight, securityLevel, log2ExpansionFactor, seed, proofSha256 } = readExpected(folder);
    const settings = { securityLevel, log2ExpansionFactor, insecureSeed: seed };
    return { name, log2Height: log2PaddedHeight, paths: jobPaths(folder), settings, proofSha256 };
  });
}

/** Writes the benchmark's own workloads into `folder`. Each fills three quarters of its padded height. */
export function ownWorkloads(folder: string): Workload[] {
  const program = join(folder, 'workload.tasm');
  writeFileSync(program, OWN_PROGRAM);
  return OWN_HEIGHTS.map((height) => {
    const name = `workload-${height}`;
    const turns = `${Math.floor((0.75 * 2 ** height) / TURN_CYCLES)}`;
    const paths = { program, 'input-file': join(folder, `${name}.txt`) };
    writeFileSync(paths['input-file'], turns);
    const log2Height = measure(jobFromFiles({ program: OWN_PROGRAM, 'input-file': turns })).log2PaddedHeight;
    return { name, log2Height, paths, settings: { ...DEFAULT_SECURITY, insecureSeed: OWN_SEED } };
  });
}
