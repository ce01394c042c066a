// Compares the assembler, the VM, the profile and every cell of the base table with the crate's.
//
//   tsx tools/differential/vm.ts [--programs N] [--seed N] [--cases DIR] [--write-fixture]
//
// `--cases` adds the cases in a folder up to height 2^13. `--write-fixture` remakes test/fixtures/base-tables.json.
import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { findCases, readCase, readExpected } from '../conformance/case.js';
import { BASE_COLUMNS } from '../../src/air/layout.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import { measure } from '../../src/vm/measure.js';
import { tableCases } from '../../test/tables/base-table-cases.js';
import { mangledSource, randomJob } from '../../test/vm/random-programs.js';
import { baseTableWords, sha256 } from '../../test/vm/support.js';
import { referenceBinary } from './support/reference.js';
import { compareRuns, disagree, disagreements, executionFor, requestFor, type Sample } from './support/runs.js';

const MAX_CASE_LOG2_HEIGHT = 13;
const FIXTURE = new URL('../../test/fixtures/base-tables.json', import.meta.url);

/** Builds tools/reference/base-table, which compiles the table modules from the crate's source, beside the other binaries. */
function buildTableBinary(): string {
  const folder = dirname(referenceBinary('vm'));
  const cwd = fileURLToPath(new URL('../reference/base-table', import.meta.url));
  copyFileSync(join(cwd, '../Cargo.lock'), join(cwd, 'Cargo.lock'));
  const metadata = execFileSync('cargo', ['metadata', '--format-version=1'], { cwd, maxBuffer: Infinity });
  const { packages } = JSON.parse(String(metadata)) as { packages: { name: string; manifest_path: string }[] };
  const source = join(dirname(packages.find(({ name }) => name === 'triton-vm')!.manifest_path), 'src');
  const env = { ...process.env, TRITON_VM_SOURCE: source };
  execFileSync('cargo', ['build', '--release', '--quiet', '--target-dir', dirname(folder)], { cwd, env });
  return join(folder, 'base-table');
}

const tableBinary = buildTableBinary();

/** Compares every cell, and returns the crate's table. */
function compareTables(sample: Sample): BigUint64Array {
  const execution = executionFor(sample);
  const rows = sample.rows ?? 2 ** measure(execution).log2PaddedHeight;
  const bytes = execFileSync(tableBinary, [String(rows)], {
    input: requestFor({ ...sample, ...execution }),
    maxBuffer: Infinity,
    env: { ...process.env, RAYON_NUM_THREADS: '1' },
  });
  const theirs = new BigUint64Array(new Uint8Array(bytes).buffer);
  const ours = baseTableWords(execution, rows);
  if (!bytes.equals(new Uint8Array(ours.buffer))) {
    const at = ours.findIndex((word, index) => word !== theirs[index]);
    disagree(sample, `column ${Math.floor(at / rows)}, row ${at % rows}: ours ${ours[at]}, the crate's ${theirs[at]}`);
  }
  return theirs;
}

function compare(title: string, samples: Sample[], onHalt?: (sample: Sample) => unknown): void {
  const counts: Record<string, number> = {};
  compareRuns(samples, counts, onHalt);
  console.log(`${samples.length} ${title}: ${JSON.stringify(counts)}`);
}

const { values } = parseArgs({
  options: {
    programs: { type: 'string', default: '2000' },
    seed: { type: 'string', default: '1' },
    cases: { type: 'string' },
    'write-fixture': { type: 'boolean' },
  },
});
const sampling = { seed: Number(values.seed), numRuns: Number(values.programs), unbiased: true };

const fixture: Record<string, { rows: number; sha256: string }> = {};
const edgeCases = tableCases().map(({ execution, ...rest }) => ({ ...execution, ...rest }));
compare('edge cases', edgeCases, (sample) => {
  const words = compareTables(sample);
  fixture[sample.name] = { rows: words.length / BASE_COLUMNS, sha256: sha256(words) };
});
if (Object.keys(fixture).length < edgeCases.length) throw new Error('an edge case did not halt, or not alike');
if (values['write-fixture']) writeFileSync(FIXTURE, `${JSON.stringify(fixture, null, 2)}\n`);

if (values.cases) {
  const small = findCases(values.cases).filter((c) => readExpected(c.folder).log2PaddedHeight <= MAX_CASE_LOG2_HEIGHT);
  const samples = small.map(({ name, folder }) => ({ ...readCase(folder).job, name }));
  compare('cases', samples, compareTables);
}

const jobs = fc.sample(randomJob, sampling);
const programs = jobs.map(({ source, ...input }) => ({ name: JSON.stringify(source), program: source, ...input }));
compare('random programs', programs, compareTables);

const noInput = { publicInput: [], nonDeterminism: toNonDeterminism() };
const texts = fc.sample(mangledSource, { ...sampling, numRuns: 10 * sampling.numRuns });
compare(
  'mangled texts',
  texts.map((source) => ({ name: JSON.stringify(source), program: source, ...noInput })),
);

console.log(`${disagreements} disagreements`);
process.exitCode = disagreements === 0 ? 0 : 1;
