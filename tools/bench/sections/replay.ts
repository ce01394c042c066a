import { alignColumns } from '../../../src/cli/table.js';
import type { BenchRun } from '../bench-run.js';
import { fraction, seconds } from '../figures.js';
import { Replayer } from '../replay/replayer.js';
import type { GpuModel, Round } from '../replay/setup.js';
import type { Workload } from '../workloads.js';

/** Lanes times clock: a quarter of a Radeon RX 6800 XT, and an Intel UHD 620. The other two figures are assumptions. */
const MID_RANGE: GpuModel = { instructionsPerSecond: 2.3e12, secondsPerDispatch: 5e-6, latencySeconds: 1e-3 };
const INTEGRATED: GpuModel = { ...MID_RANGE, instructionsPerSecond: 0.21e12 };

const MODELS: Readonly<Record<string, GpuModel>> = {
  'A mid-range GPU': MID_RANGE,
  'The same in Firefox, which looks at each submission': { ...MID_RANGE, timer: { seconds: 0.1, looksAtSubmit: true } },
  'The same, with its 100 ms timer alone': { ...MID_RANGE, timer: { seconds: 0.1, looksAtSubmit: false } },
  'A slow integrated GPU': INTEGRATED,
};

/** A host time is the least of this many processes. */
const TRIES = 3;

type Replay = (workloads: readonly Workload[], gpu?: GpuModel) => Round[];

/** The whole engine on a GPU that computes nothing, and replays what the Wasm kernels read back in its place. */
export async function replaySection(run: BenchRun): Promise<string> {
  const { chosen, scratch, threads } = run.settings;
  const replayer = await Replayer.replacing('gpu', scratch);
  const engine = { backend: 'webgpu', threads } as const;
  replayer.run(chosen, { mode: 'record', engine });
  const replay: Replay = (workloads, gpu) => replayer.run(workloads, { mode: 'replay', engine, gpu, rounds: 2 });
  return [hostTable(chosen, replay, await run.crateSeconds(chosen)), modelTable(chosen, replay)].join('\n\n');
}

function hostTable(chosen: readonly Workload[], replay: Replay, crate: number | undefined): string {
  const measure = (name: string, workloads: readonly Workload[]): { row: string[]; times: number[] } => {
    const tries = Array.from({ length: TRIES }, () => replay(workloads));
    const times = [0, 1].map((round) => Math.min(...tries.map((rounds) => rounds[round].seconds)));
    const { dispatches, submissions, readbacks, waits } = tries[0][1].counts;
    return { row: [name, ...times.map(seconds), ...[dispatches, submissions, readbacks, waits].map(String)], times };
  };
  const jobs = chosen.map((workload) => measure(`${workload.name}, 2^${workload.log2Height}`, [workload]).row);
  const whole = measure('All together', chosen);
  const table = alignColumns([
    ['On a GPU of infinite speed', 'Host, cold', 'Warm', 'Dispatches', 'Submissions', 'Readbacks', 'Waits'],
    ...jobs,
    whole.row,
    [`Against the crate's ${seconds(crate)}`, ...whole.times.map((time) => fraction(time, crate))],
  ]);
  return `${table}

Counts are of the warm round. A wait is a time that the host had nothing to do until the queue was empty.
Targets, for a payment: 1/25 cold and 1/50 warm; at most 6,000 dispatches (700 at 2^8) and 110 waits.`;
}

function modelTable(chosen: readonly Workload[], replay: Replay): string {
  const rows = Object.entries(MODELS).map(([name, gpu]) => {
    const [[, shortest], [cold, warm]] = [replay(chosen.slice(0, 1), gpu), replay(chosen, gpu)];
    return [name, ...[shortest.seconds, cold.seconds, warm.seconds, warm.counts.busyMicroseconds / 1e6].map(seconds)];
  });
  const head = ['Models, not measurements', `2^${chosen[0].log2Height}, warm`, 'All, cold', 'All, warm', 'GPU at work'];
  return `${alignColumns([head, ...rows])}

Shaders compile in no time here. Target: the timer adds at most 1.3 s to a 2^8 proof.`;
}
