import { setTimeout as sleep } from 'node:timers/promises';
import { readTexts } from '../../conformance/case.js';
import { alignColumns } from '../../../src/cli/table.js';
import type { EngineOptions } from '../../../src/engine/types.js';
import type { BenchRun } from '../bench-run.js';
import { withFreshHost, type Driver } from '../engine/hosts.js';
import { bytes, ratio, seconds } from '../figures.js';
import type { Workload } from '../workloads.js';

const BUDGET = 256 * 2 ** 20;
const MANY_THREADS = 16;
const IDLE_SECONDS = 60;
const SAMPLE_MILLISECONDS = 20;
const AUTO_HEIGHT = 12;

function hostsOf(run: BenchRun): ('Node' | 'Chromium')[] {
  return run.settings.hasChromium ? ['Node', 'Chromium'] : ['Node'];
}

async function prove(driver: Driver, workload: Workload): ReturnType<Driver['proveAll']> {
  const proved = await driver.proveAll(workload.settings);
  if (workload.proofSha256 && proved.hashes[0] !== workload.proofSha256) {
    throw new Error(`${workload.name}: the proof's SHA-256 is not that of expected.json`);
  }
  return proved;
}

export async function footprintSection(run: BenchRun): Promise<string> {
  if (process.platform !== 'linux') return 'Not measured: it reads the memory of processes from /proc.';
  const workload = run.representative();
  const { threads } = run.settings;
  const setups: EngineOptions[] = [
    { threads: MANY_THREADS },
    { threads, memoryBudget: BUDGET },
    { threads: MANY_THREADS, memoryBudget: BUDGET },
  ];
  const rows = [
    [workload.name, 'Threads', 'Used', 'Budget', 'Ledger', 'Growth', 'To budget', 'Idle', 'Time', 'To unbounded'],
  ];
  for (const host of hostsOf(run)) {
    let unboundedSeconds: number | undefined;
    for (const options of setups) {
      const { proved, growth, idle } = await measureFootprint(host, workload, options);
      const [{ threads: used, budgetBytes, peakBytes }] = proved.stats;
      unboundedSeconds ??= proved.seconds;
      const sizes = [bytes(budgetBytes), bytes(peakBytes), bytes(growth), ratio(growth, budgetBytes), bytes(idle)];
      rows.push([
        host,
        `${options.threads}`,
        `${used}`,
        ...sizes,
        seconds(proved.seconds),
        ratio(proved.seconds, unboundedSeconds),
      ]);
      console.error(`  measured ${rows.at(-1)!.join(', ')}`);
    }
  }
  return `${alignColumns(rows)}\n\nTargets: growth at most 1.25× the budget, in at most 2× the time; at most 64 MiB after ${IDLE_SECONDS} s idle.`;
}

/** Growth is counted from when the job has been read, and there is no engine yet. */
export function measureFootprint(
  host: 'Node' | 'Chromium',
  workload: Workload,
  options: EngineOptions,
): Promise<{ proved: Awaited<ReturnType<Driver['proveAll']>>; growth: number; idle?: number }> {
  return withFreshHost(host, async (driver, residentBytes) => {
    await driver.load([readTexts(workload.paths)]);
    const before = residentBytes();
    let peak = before;
    const sampling = setInterval(() => (peak = Math.max(peak, residentBytes())), SAMPLE_MILLISECONDS);
    const proving = driver.open({ backend: 'wasm', ...options }).then(() => prove(driver, workload));
    const proved = await proving.finally(() => clearInterval(sampling));
    // Many threads leave the most behind.
    if (options.threads !== MANY_THREADS) return { proved, growth: peak - before };
    await sleep(1000 * IDLE_SECONDS);
    return { proved, growth: peak - before, idle: Math.max(0, residentBytes() - before) };
  });
}

export async function warmUpSection(run: BenchRun): Promise<string> {
  const rows = [['On Wasm, in Node', 'warmUp', 'First proof', 'Second', 'First to second']];
  for (const workload of new Set([
    run.settings.workloads[0],
    run.representative(AUTO_HEIGHT),
    run.representative(14),
  ])) {
    await withFreshHost('Node', async (driver) => {
      await driver.load([readTexts(workload.paths)]);
      await driver.open({ backend: 'wasm', threads: run.settings.threads });
      const times = [
        await driver.warmUp(),
        (await prove(driver, workload)).seconds,
        (await prove(driver, workload)).seconds,
      ];
      rows.push([`${workload.name}, 2^${workload.log2Height}`, ...times.map(seconds), ratio(times[1], times[2])]);
    });
  }
  return `${alignColumns(rows)}\n\nTarget: at most 1.2×.`;
}

export async function autoSection(run: BenchRun): Promise<string> {
  const workload = run.representative(AUTO_HEIGHT);
  const { threads } = run.settings;
  const rows = [[workload.name, 'Wasm', 'auto', 'On', 'auto to Wasm']];
  const notes: string[] = [];
  for (const host of hostsOf(run)) {
    const timeTwo = (backend: 'wasm' | 'auto') =>
      withFreshHost(host, async (driver) => {
        await driver.load([readTexts(workload.paths)]);
        await driver.open({ backend, threads }, { acceptSoftwareGpu: true });
        const first = await prove(driver, workload);
        await driver.warmUp();
        const later = await prove(driver, workload);
        if (backend === 'auto') notes.push(`${host}: ${await driver.reason()}`);
        await driver.close();
        return [first, later];
      });
    const [wasm, auto] = [await timeTwo('wasm'), await timeTwo('auto')];
    for (const [index, name] of ['first proof', 'after warmUp'].entries()) {
      const times = [wasm[index].seconds, auto[index].seconds];
      rows.push([`${host}, ${name}`, ...times.map(seconds), auto[index].stats[0].backend, ratio(times[1], times[0])]);
    }
  }
  return [alignColumns(rows), '', ...notes, 'Target: at most 3×, since a software adapter shares the cores.'].join(
    '\n',
  );
}
