import { alignColumns } from '../../../src/cli/table.js';
import type { BenchRun } from '../bench-run.js';
import { fraction, ratio, seconds } from '../figures.js';
import { Replayer } from '../replay/replayer.js';
import type { Round } from '../replay/setup.js';

const MANY_WORKERS = 16;
const MODELLED_CORES = [8, MANY_WORKERS];

/** One new engine proves all chosen workloads in one call; the crate proves one after another. */
export async function paymentSection(run: BenchRun): Promise<string> {
  const { chosen, scratch, threads } = run.settings;
  const crate = await run.crateSeconds(chosen);
  const replayer = await Replayer.replacing('nothing', scratch);
  const [round] = replayer.run(chosen, { mode: 'real', engine: { backend: 'wasm', threads } });
  const table = alignColumns([
    [`${chosen.length} jobs on ${threads} threads`, 'Crate', 'Node', 'Node/crate', 'CPU time'],
    ['', seconds(crate), seconds(round.seconds), ratio(round.seconds, crate), seconds(round.cpuSeconds)],
  ]);
  return `${table}\n\nTarget, for a payment on 2 cores: at most 0.65× the crate.`;
}

/** What 16 workers cost, which needs no 16 cores to measure. */
export async function workersSection(run: BenchRun): Promise<string> {
  const workload = run.representative();
  const replayer = await Replayer.replacing('nothing', run.settings.scratch);
  const [one, many] = [1, MANY_WORKERS].map(
    (threads) => replayer.run([workload], { mode: 'real', engine: { backend: 'wasm', threads } })[0],
  );
  const busiest = many.busiestThreadSeconds;
  return alignColumns([
    [`CPU time of ${workload.name}`, 'Measured', 'Against 1 worker', 'Target'],
    ['All threads, with 1 worker', seconds(one.cpuSeconds)],
    [`All threads, with ${MANY_WORKERS}`, seconds(many.cpuSeconds), ratio(many.cpuSeconds, one.cpuSeconds), '1.25×'],
    ['The busiest of those', seconds(busiest), fraction(busiest, one.cpuSeconds), '1/12'],
  ]);
}

/** Workers sleep for as long as one real worker took over such work. All other threads do their real work. */
export async function coresSection(run: BenchRun): Promise<string> {
  const { chosen, scratch, threads } = run.settings;
  const replayer = await Replayer.replacing('workers', scratch);
  const prove = (mode: 'record' | 'replay', workers: number): Round =>
    replayer.run(chosen, { mode, engine: { backend: 'wasm', threads: workers } })[0];
  const oneCore = prove('record', 1).cpuSeconds;
  const rows = [...new Set([threads, ...MODELLED_CORES])].map((cores) => {
    const round = prove('replay', cores);
    return [
      `${cores} cores, a model`,
      seconds(round.seconds),
      ratio(oneCore, round.seconds),
      seconds(round.cpuSeconds),
    ];
  });
  const head = [`${chosen.length} jobs on a new engine`, 'Time', 'Speed-up', "Host's CPU time"];
  return `${alignColumns([head, ['1 core: all CPU time, measured', seconds(oneCore)], ...rows])}

The model knows no limit of memory bandwidth, and gives the host's threads this machine's cores.
Targets, for a payment: 6.5× on 8 cores, and 11× on 16.`;
}
