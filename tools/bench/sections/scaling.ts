import { alignColumns } from '../../../src/cli/table.js';
import type { BenchRun } from '../bench-run.js';
import { ratio, seconds } from '../figures.js';

const FAMILY = /(^|\/)workload-\d+$/;

/** The target compares a workload with the one of a sixteenth of its rows. */
const LOG2_GROWTH = 4;

export async function threadsSection(run: BenchRun): Promise<string> {
  const workload = run.representative();
  const one = await run.node(workload, { threads: 1 });
  const rows = [[`${workload.name}, 2^${workload.log2Height}`, 'Time', 'Speed-up']];
  for (const threads of new Set([1, 2, run.settings.threads])) {
    const timing = await run.node(workload, { threads });
    rows.push([`threads ${threads}`, seconds(timing.seconds), ratio(one.seconds, timing.seconds)]);
  }
  return `${alignColumns(rows)}\n\nTarget, at 2^16: 2 threads at least 1.8× as fast as 1.`;
}

export async function growthSection(run: BenchRun): Promise<string> {
  const family = run.settings.workloads.filter(({ name }) => FAMILY.test(name));
  if (family.length < 2) return 'Not measured: it needs two workloads named workload-N within the greatest height.';
  const tall = family.at(-1)!;
  const short =
    family.find(({ log2Height }) => log2Height >= tall.log2Height - LOG2_GROWTH && log2Height < tall.log2Height) ??
    family[0];
  const basis = await run.node(short);
  const rows = [['Workload', 'Rows', 'Time', 'Growth']];
  for (const workload of [short, tall]) {
    const timing = await run.node(workload);
    const growth = ratio(2 ** workload.log2Height, 2 ** short.log2Height);
    rows.push([workload.name, growth, seconds(timing.seconds), ratio(timing.seconds, basis.seconds)]);
  }
  return `${alignColumns(rows)}\n\nTarget, for 2^18 against 2^14: at most 21× the time.`;
}
