import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { alignColumns } from '../../src/cli/table.js';
import { createEngine } from '../../src/engine/engine.js';
import type { Stage } from '../../src/engine/types.js';
import { jobFromJson } from '../../src/formats/job.js';
import { bytes, ratio, seconds } from '../bench/figures.js';
import { readExpected, type Expected } from '../conformance/case.js';
import { messageOf, oneOf, runScript, UsageError, userPath, wholeNumber } from '../conformance/script.js';
import { BROWSERS, programOf, type Browser } from './browsers.js';
import { visit, type Outcome, type Task } from './visit.js';

const USAGE = `Usage: npm run browsers -- CASE [FLAGS]

Proves the job.json of the folder CASE on Wasm in Chromium, Firefox and WebKit, once in memory and once through storage.
Each proof must have the hash in the folder's expected.json.

  --only chromium|firefox|webkit  May be repeated
  --threads N                     Wasm workers [default: one for each core]
  --stages                        Print the times of the stages too
  --timeout SECONDS               For each browser [default: 300]`;

const WAYS = { memory: 'in memory', storage: 'through storage' } as const;
type Way = keyof typeof WAYS;

async function taskOf(job: string, expected: Expected, threads: number): Promise<Task> {
  const security = { securityLevel: expected.securityLevel, log2ExpansionFactor: expected.log2ExpansionFactor };
  const engine = await createEngine({ backend: 'wasm', threads });
  const { memory } = await engine.estimate(jobFromJson(job), security).finally(() => engine.close());
  // Near the least budget a proof is several times slower, and near the other bound little is stored.
  const storageBudget = Math.floor((memory.leastBytes + memory.withoutStorageBytes) / 2);
  return { job, threads, storageBudget, settings: { ...security, insecureSeed: expected.seed } };
}

function problemsOf(outcome: Outcome, expected: Expected): string[] {
  const problems = (Object.keys(WAYS) as Way[])
    .filter((way) => outcome[way].sha256 !== expected.proofSha256)
    .map((way) => `the proof ${WAYS[way]} has the hash ${outcome[way].sha256}, not ${expected.proofSha256}`);
  if (outcome.memory.stats.storageBytes > 0) problems.push('the proof in memory used storage');
  if (outcome.storage.stats.storageBytes === 0) problems.push('the proof through storage used none');
  if (outcome.filesLeft.length > 0) problems.push(`left in storage: ${outcome.filesLeft.join(', ')}`);
  return problems;
}

/** A column for each browser, and after all but the first its ratio to the first. */
function timeTable(outcomes: ReadonlyMap<Browser, Outcome>, withStages: boolean): string {
  const all = [...outcomes.values()];
  const row = (name: string, time: (outcome: Outcome) => number): string[] => [
    name,
    ...all.flatMap((it, at) => [seconds(time(it)), ...(at > 0 ? [ratio(time(it), time(all[0]))] : [])]),
  ];
  const rows = (Object.keys(WAYS) as Way[]).flatMap((way) => {
    const stages = withStages ? (Object.keys(all[0][way].stats.stages) as Stage[]) : [];
    return [
      row(WAYS[way], (it) => it[way].seconds),
      ...stages.map((stage) => row(`  ${stage}`, (it) => it[way].stats.stages[stage])),
    ];
  });
  return alignColumns([
    ['', ...[...outcomes.keys()].flatMap(({ name }, at) => (at > 0 ? [name, ''] : [name]))],
    ...rows,
  ]);
}

/** A browser runs in a process group of its own, which the terminal's interrupt does not reach. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => controller.abort(new Error('interrupted')));
  return controller.signal;
}

function withDeadline(signal: AbortSignal, limitSeconds: number): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new Error(`no outcome within ${limitSeconds} s`)), 1000 * limitSeconds).unref();
  return AbortSignal.any([signal, controller.signal]);
}

async function main(): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string', multiple: true },
      threads: { type: 'string' },
      stages: { type: 'boolean', default: false },
      timeout: { type: 'string', default: '300' },
    },
  });
  const names = BROWSERS.map(({ name }) => name.toLowerCase());
  const chosen = flags.only?.map((name) => oneOf(name, 'only', names)) ?? names;
  const browsers = BROWSERS.filter((_, at) => chosen.includes(names[at]));
  const threads = wholeNumber(flags.threads, 'threads') ?? availableParallelism();
  const limitSeconds = wholeNumber(flags.timeout, 'timeout')!;
  if (positionals.length !== 1) throw new UsageError("expected one case's folder");
  const folder = userPath(positionals[0]);
  const absent = ['job.json', 'expected.json'].find((file) => !existsSync(join(folder, file)));
  if (absent) throw new UsageError(`${positionals[0]} has no ${absent}`);
  // A missing browser fails before the work.
  browsers.forEach(programOf);

  const expected = readExpected(folder);
  const task = await taskOf(readFileSync(join(folder, 'job.json'), 'utf8'), expected, threads);
  console.log(
    `Height 2^${expected.log2PaddedHeight}, threads: ${threads}, budget with storage: ${bytes(task.storageBudget)}`,
  );
  const interrupted = interruption();
  const passed = new Map<Browser, Outcome>();
  for (const browser of browsers) {
    try {
      const outcome = await visit(browser, task, withDeadline(interrupted, limitSeconds));
      const problems = problemsOf(outcome, expected);
      if (problems.length > 0) throw new Error(problems.join('; '));
      passed.set(browser, outcome);
      console.log(`ok   ${browser.name}: the crate's bytes twice, ${bytes(outcome.storage.stats.storageBytes)} stored`);
    } catch (error) {
      console.log(`FAIL ${browser.name}: ${messageOf(error)}`);
    }
  }
  if (passed.size > 0) console.log(`\n${timeTable(passed, flags.stages)}\n`);
  console.log(`${passed.size} passed, ${browsers.length - passed.size} failed`);
  return passed.size === browsers.length;
}

await runScript(USAGE, main);
