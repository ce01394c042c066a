import { parseArgs } from 'node:util';
import { describeBackend } from '../../src/cli/session.js';
import { chooseByName } from './case.js';
import type { CheckSettings } from './check-case.js';
import { findChecks, type Check, type Outcome } from './checks.js';
import { HOST_NAMES, withDriver, type Driver } from './hosts.js';
import { isFolder, messageOf, oneOf, runScript, UsageError, userPath, wholeNumber } from './script.js';

const USAGE = `Usage: npm run conformance -- DIR [NAME…] [FLAGS]

Holds the product to the crate's answers: each folder below DIR with an expected.json, and the files primitives.json
and assembly.json. A NAME, such as fibonacci, neptune or vectors, chooses some of them.

  --backend auto|webgpu|wasm      [default: auto]
  --threads N                     Wasm workers
  --chromium                      Run on a page in Chromium, not in Node
  --deno                          Run in Deno, whose WebGPU is Firefox's; DENO_PATH names the program
  --tallest-first                 Start with the largest proof
  --max-height N                  Leave out the cases above a padded height of 2^N
  --memory-budget SIZE            Such as 512MiB
  --least-budget                  Give each proof the least budget that it accepts, and fail if that needs no storage
  --no-storage                    Forbid temporary storage
  --gpu-limits default|best       The limits to ask of a WebGPU device [default: default]
  --gpu-tuning hardware|software  The shaders' tuning [default: that of the adapter]
  --progress                      Print the stages while a proof is made`;

async function runChecks(driver: Driver, checks: readonly Check[], settings: CheckSettings): Promise<number> {
  let failed = 0;
  for (const check of checks) {
    const { problems, notes } = await check
      .run(driver, settings)
      .catch((error): Outcome => ({ problems: [messageOf(error)], notes: [] }));
    const [summary, ...details] = notes;
    console.log(`${problems.length ? 'FAIL' : 'ok  '} ${check.name}${summary ? `: ${summary}` : ''}`);
    for (const line of [...problems, ...details]) console.log(`     ${line}`);
    if (problems.length) failed++;
  }
  return failed;
}

async function main(): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      backend: { type: 'string', default: 'auto' },
      threads: { type: 'string' },
      chromium: { type: 'boolean', default: false },
      deno: { type: 'boolean', default: false },
      'tallest-first': { type: 'boolean', default: false },
      'least-budget': { type: 'boolean', default: false },
      'gpu-tuning': { type: 'string' },
      'max-height': { type: 'string' },
      'memory-budget': { type: 'string' },
      'no-storage': { type: 'boolean', default: false },
      'gpu-limits': { type: 'string', default: 'default' },
      progress: { type: 'boolean', default: false },
    },
  });
  const options = {
    backend: oneOf(flags.backend, 'backend', ['auto', 'webgpu', 'wasm']),
    threads: wholeNumber(flags.threads, 'threads'),
    memoryBudget: flags['memory-budget'],
    storage: !flags['no-storage'],
  };
  const gpuLimits = oneOf(flags['gpu-limits'], 'gpu-limits', ['default', 'best']);
  const tuning = flags['gpu-tuning'];
  const gpuTuning = tuning === undefined ? undefined : oneOf(tuning, 'gpu-tuning', ['hardware', 'software']);
  if (flags.chromium && flags.deno) throw new UsageError('expected --chromium or --deno, not both');
  if (flags['least-budget'] && (flags['no-storage'] || flags['memory-budget'] !== undefined)) {
    throw new UsageError('--least-budget goes with neither --no-storage nor --memory-budget');
  }
  const host = flags.deno ? 'deno' : flags.chromium ? 'chromium' : 'node';
  const maxHeight = wholeNumber(flags['max-height'], 'max-height') ?? Infinity;
  const [folder, ...names] = positionals;
  if (folder === undefined) throw new UsageError('expected a folder of cases');
  const root = userPath(folder);
  if (!isFolder(root)) throw new Error(`${folder} is not a folder`);

  const all = findChecks(root);
  const named = chooseByName(all, names);
  const tooTall = named.filter((check) => check.log2Height > maxHeight);
  const checks = named.filter((check) => !tooTall.includes(check));
  if (flags['tallest-first']) checks.reverse();
  if (named.length < all.length)
    console.log(`Left out, since they were not named: ${all.length - named.length} of ${all.length}`);
  if (tooTall.length > 0) console.log(`Left out, above 2^${maxHeight}: ${tooTall.map(({ name }) => name).join(', ')}`);
  if (checks.length === 0) throw new Error(`there is nothing to check in ${folder}`);

  const failed = await withDriver(host, async (driver) => {
    const backend = await driver.open(options, { gpuLimits, gpuTuning });
    console.log(`In ${HOST_NAMES[host]}, ${describeBackend(backend)}${gpuTuning ? `, tuned for ${gpuTuning}` : ''}`);
    const count = await runChecks(driver, checks, {
      logProgress: flags.progress,
      leastBudget: flags['least-budget'],
    });
    // A page that crashed has already failed its checks, and the summary should still be printed.
    await Promise.resolve(driver.close()).catch((error) => console.error(`error: ${messageOf(error)}`));
    return count;
  });
  console.log(`${checks.length - failed} passed, ${failed} failed`);
  return failed === 0;
}

await runScript(USAGE, main);
