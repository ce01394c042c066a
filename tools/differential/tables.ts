// Holds triton-webgpu/tables, the aux columns and the constraints to the crate, on programs at the edges of each table
// and on random ones. With --write-fixture it only remakes test/fixtures/master-tables.json.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { TritonError } from '../../src/errors.js';
import { jobToJson } from '../../src/formats/job.js';
import { programDigest } from '../../src/isa/program.js';
import type { SecurityOptions } from '../../src/stark/parameters.js';
import type { Execution } from '../../src/vm/execution.js';
import { run } from '../../src/vm/run.js';
import { tableCases } from '../../test/tables/base-table-cases.js';
import { fingerprints, FIXTURE_CASES, ourResults, SEED, type Queries } from '../../test/tables/master-answers.js';
import { randomJob } from '../../test/vm/random-programs.js';
import { executionOf } from '../../test/vm/support.js';
import { runReference } from './support/reference.js';

const RANDOM_PROGRAMS = 12;

/** The tables' cells do not depend on these, and they make the proofs quick. */
const QUICK: SecurityOptions = { securityLevel: 8, log2ExpansionFactor: 1 };

function askCrate(execution: Execution, security: SecurityOptions): Queries & { results: Record<string, string[]> } {
  const { program, publicInput: input } = execution;
  const claim = { programDigest: programDigest(program), version: CLAIM_VERSION, input, output: [] };
  const settings = JSON.stringify({ ...security, seed: [...SEED] });
  const request = `{"job":${jobToJson({ ...execution, claim })},${settings.slice(1)}`;
  return JSON.parse(runReference('tables', [], { input: request }));
}

function writeFixture(): void {
  const executions = new Map(tableCases().map(({ name, execution }) => [name, execution]));
  const cases = FIXTURE_CASES.map(({ name, ...security }) => {
    const { results, ...queries } = askCrate(executions.get(name)!, security);
    return [name, { ...queries, fingerprints: fingerprints(results) }];
  });
  const file = { madeBy: 'npx tsx tools/differential/tables.ts --write-fixture', cases: Object.fromEntries(cases) };
  writeFileSync(
    new URL('../../test/fixtures/master-tables.json', import.meta.url),
    `${JSON.stringify(file, null, 2)}\n`,
  );
}

function halts(execution: Execution): boolean {
  try {
    run(execution, { limits: { maxCycles: 1000 } });
    return true;
  } catch (error) {
    if (error instanceof TritonError) return false;
    throw error;
  }
}

function randomCases(): { name: string; execution: Execution }[] {
  const executions = randomJob.map((job) => executionOf(job.source, job.publicInput, job.nonDeterminism)).filter(halts);
  return fc
    .sample(executions, { seed: 9, numRuns: RANDOM_PROGRAMS })
    .map((execution, index) => ({ name: `random program ${index}`, execution }));
}

async function compare(): Promise<void> {
  const cases = [...tableCases(), ...randomCases()];
  let disagreements = 0;
  for (const { name, execution } of cases) {
    const { results, ...queries } = askCrate(execution, QUICK);
    const ours: Record<string, readonly unknown[]> = await ourResults(execution, QUICK, queries);
    for (const [result, expected] of Object.entries(results)) {
      if (ours[result].join() === expected.join()) continue;
      const word = expected.findIndex((value, index) => value !== String(ours[result][index]));
      console.error(`disagreement: ${name}: ${result}, first in word ${word}`);
      disagreements++;
    }
  }
  console.log(`tables: ${cases.length} programs, ${disagreements} disagreements with triton-vm`);
  process.exitCode = disagreements > 0 ? 1 : 0;
}

if (process.argv.includes('--write-fixture')) writeFixture();
else await compare();
