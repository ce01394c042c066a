import { alignColumns } from '../../../src/cli/table.js';
import type { Estimate } from '../../../src/engine/types.js';
import { TARGET_HEIGHT, type BenchRun } from '../bench-run.js';
import { bytes, ratio, seconds } from '../figures.js';
import { ourCommand, securityFlags, type Setup, type Timing } from '../provers.js';
import type { Workload } from '../workloads.js';

const MIB = 2 ** 20;

interface Trial {
  readonly setup: Partial<Setup>;
  readonly target?: string;
}

const AT_TARGET_HEIGHT: readonly Trial[] = [
  { setup: { memoryBudget: 640 * MIB, noStorage: true }, target: 'at most 1.3×' },
  { setup: { memoryBudget: 256 * MIB }, target: 'at most 1.8×; process under 512 MiB' },
];

/** Too tall to be proven without a bound for comparison: these must only give the right proof. */
const TALL_TRIALS = [
  { log2Height: 18, host: 'chromium', memoryBudget: 512 * MIB },
  { log2Height: 19, host: 'node', memoryBudget: 1024 * MIB },
] as const;

export async function memorySection(run: BenchRun): Promise<string> {
  const workload = run.representative();
  const { memory } = estimate(run, workload);
  const byDefault = await run.node(workload);
  const isBounded = byDefault.stats!.budgetBytes < memory.fastestBytes;
  const unbounded = isBounded ? await run.node(workload, { memoryBudget: memory.fastestBytes }) : byDefault;
  const least: Trial[] = [
    { setup: { memoryBudget: memory.withoutStorageBytes, noStorage: true } },
    { setup: { memoryBudget: memory.leastBytes } },
  ];

  const rows = [row(`${workload.name}, unbounded`, unbounded, unbounded)];
  for (const { setup, target } of workload.log2Height === TARGET_HEIGHT ? AT_TARGET_HEIGHT : least) {
    const name = `${workload.name}${setup.noStorage ? ', no storage' : ''}`;
    rows.push(row(name, await run.node(workload, setup), unbounded, target));
  }
  const notes: string[] = [];
  for (const { log2Height, host, memoryBudget } of TALL_TRIALS) {
    const tall = run.settings.workloads.find((candidate) => candidate.log2Height === log2Height);
    const timing = tall && (await run[host](tall, { memoryBudget }));
    if (timing) rows.push(row(`${tall.name}, in ${host}`, timing));
    else notes.push(`Not measured: 2^${log2Height} within ${bytes(memoryBudget)}, in ${host}.`);
  }
  const head = ['Workload', 'Budget', 'Ledger', 'Process', 'Storage', 'Time', 'To unbounded', 'Target'];
  return [alignColumns([head, ...rows]), ...notes].join('\n');
}

function estimate(run: BenchRun, workload: Workload): Pick<Estimate, 'memory'> {
  const flags = { ...workload.paths, ...securityFlags(workload), backend: 'wasm', threads: run.settings.threads };
  return JSON.parse(ourCommand('estimate', { ...flags, json: true }).stdout);
}

function row(name: string, timing: Timing, unbounded?: Timing, target = ''): string[] {
  const { budgetBytes, peakBytes, storageBytes } = timing.stats!;
  const sizes = [budgetBytes, peakBytes, timing.processBytes, storageBytes].map(bytes);
  return [name, ...sizes, seconds(timing.seconds), ratio(timing.seconds, unbounded?.seconds), target];
}
