// Compares the assembler, the VM, the profile and every cell of the base table with the crate's.
//
//   tsx differential/vm.ts [--programs N] [--seed N] [--cases DIR] [--write-fixture]
//
// `--cases` adds the cases in a folder up to height 2^13. `--write-fixture` remakes test/fixtures/base-tables.json.
import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import fc from 'fast-check';
import { findCases, readCase, readExpected } from '../conformance/case.js';
import { BASE_COLUMNS } from '../src/air/layout.js';
import { TritonError } from '../src/errors.js';
import { digestToHex } from '../src/formats/hex.js';
import { writeJson } from '../src/formats/json-writer.js';
import { nonDeterminismValue, toNonDeterminism } from '../src/formats/non-determinism.js';
import { programValue, toProgram } from '../src/formats/program.js';
import { programDigest, type Program } from '../src/isa/program.js';
import type { Execution } from '../src/vm/execution.js';
import { TABLE_NAMES } from '../src/vm/heights.js';
import { measure } from '../src/vm/measure.js';
import { formatProfile, profile } from '../src/vm/profile.js';
import { tableCases } from '../test/tables/base-table-cases.js';
import { mangledSource, randomJob } from '../test/vm/random-programs.js';
import { baseTableWords, sha256 } from '../test/vm/support.js';
import { referenceBinary, runReference } from './reference.js';

const MAX_CYCLES = 10_000;
const MAX_CASE_LOG2_HEIGHT = 13;
const FIXTURE = new URL('../test/fixtures/base-tables.json', import.meta.url);

interface Sample extends Omit<Execution, 'program'> {
  readonly name: string;
  readonly program: string | Program;
  /** Of the table; by default its padded height. */
  readonly rows?: number;
}

type Answer = { outcome: string; cause?: unknown } & Record<string, unknown>;

let disagreements = 0;

function disagree(sample: Sample, what: string): void {
  disagreements++;
  console.error(`${sample.name}: ${what}`);
}

function requestFor({ program, publicInput, nonDeterminism }: Sample): string {
  return writeJson({
    program: typeof program === 'string' ? program : programValue(program),
    input: publicInput,
    non_determinism: nonDeterminismValue(nonDeterminism),
    max_cycles: MAX_CYCLES,
  });
}

function executionFor(sample: Sample): Execution {
  return { ...sample, program: toProgram(sample.program) };
}

function ourAnswer(sample: Sample): Answer {
  let digest: string | undefined;
  try {
    const execution = executionFor(sample);
    digest = digestToHex(programDigest(execution.program));
    const { output, heights } = measure(execution, { limits: { maxCycles: MAX_CYCLES } });
    return {
      outcome: 'halts',
      digest,
      output: output.map(String),
      heights: TABLE_NAMES.map((table) => heights[table]),
      profile: formatProfile(profile(execution)),
    };
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
    if (error.code === 'SYNTAX_ERROR') return { outcome: 'rejected' };
    if (error.code === 'LIMIT_EXCEEDED') return { outcome: 'runs on', digest };
    const { cause, cycle, errorId } = error.details;
    return { outcome: 'crashes', digest, cause, cycle, errorId: errorId === undefined ? null : String(errorId) };
  }
}

/** Builds tools/reference/base-table, which compiles the table modules from the crate's source, beside the other binaries. */
function buildTableBinary(): string {
  const folder = dirname(referenceBinary('vm'));
  const cwd = fileURLToPath(new URL('../tools/reference/base-table', import.meta.url));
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

/** Compares how each sample ends, and calls `onHalt` with those that halt alike. */
function compare(title: string, samples: Sample[], onHalt?: (sample: Sample) => unknown): void {
  const lines = runReference('vm', [], { input: samples.map(requestFor).join('\n') }).split('\n');
  const counts: Record<string, number> = {};
  samples.forEach((sample, index) => {
    const [ours, theirs] = [ourAnswer(sample), JSON.parse(lines[index]) as Answer];
    const kind = String(theirs.cause ?? theirs.outcome);
    counts[kind] = (counts[kind] ?? 0) + 1;
    if (!isDeepStrictEqual(ours, theirs)) {
      disagree(sample, `ours ${JSON.stringify(ours)}, the crate's ${JSON.stringify(theirs)}`);
    } else if (theirs.outcome === 'halts') {
      onHalt?.(sample);
    }
  });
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
