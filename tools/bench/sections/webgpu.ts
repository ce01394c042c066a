import { withDriver } from '../../conformance/hosts.js';
import { BASE_COLUMNS } from '../../../src/air/layout.js';
import { alignColumns } from '../../../src/cli/table.js';
import type { BackendInfo, ProofStats } from '../../../src/engine/types.js';
import { deriveParameters } from '../../../src/stark/parameters.js';
import type { BenchRun } from '../bench-run.js';
import { bytes, percent, ratio, seconds } from '../figures.js';
import { ourCommand, type Timing } from '../provers.js';
import type { Workload } from '../workloads.js';

/** Proves in Node, and on a hardware GPU in Chromium as well. A software adapter gets a shorter workload. */
export async function webGpuSection(run: BenchRun): Promise<string> {
  const { workloads, softwareHeight, hasChromium } = run.settings;
  const { stdout } = ourCommand('estimate', { ...workloads[0].paths, json: true });
  const inNode = (JSON.parse(stdout).backend as BackendInfo).name === 'webgpu';
  const inChromium = hasChromium && (await chromiumHasGpu());
  const hardware = inNode || inChromium;
  const workload = run.representative(hardware ? undefined : Math.max(softwareHeight, workloads[0].log2Height));

  const reports: string[] = [];
  if (!hardware)
    reports.push('There is no hardware GPU. A software adapter gives the counts; its times are not GPU times.');
  if (inNode || !hardware)
    reports.push(await report(run, workload, 'Node', await run.node(workload, { backend: 'webgpu' })));
  if (inChromium)
    reports.push(await report(run, workload, 'Chromium', (await run.chromium(workload, { backend: 'webgpu' }))!));
  return reports.join('\n\n');
}

function chromiumHasGpu(): Promise<boolean> {
  return withDriver('chromium', async (driver) => {
    const { name } = await driver.open({});
    await driver.close();
    return name === 'webgpu';
  });
}

async function report(run: BenchRun, workload: Workload, host: string, timing: Timing): Promise<string> {
  const stats = timing.stats!;
  const wasm = await run.node(workload);
  const crate = await run.crate(workload);
  const baseBytes = 8 * BASE_COLUMNS * deriveParameters(workload.settings, workload.log2Height).traceLength;
  const perSubmission = (1000 * (stats.seconds - stats.hostSeconds)) / stats.submissions;
  const figures = [
    ['Figure', 'Measured', 'Against', 'Target'],
    ['Time', seconds(timing.seconds), `${ratio(timing.seconds, wasm.seconds)} Wasm's ${seconds(wasm.seconds)}`, ''],
    ['', '', `${ratio(timing.seconds, crate?.seconds)} the crate's ${seconds(crate?.seconds)}`, ''],
    [
      'Host time',
      seconds(stats.hostSeconds),
      `${percent(stats.hostSeconds, crate?.seconds)} of the crate's time`,
      'at most 4%, at 2^16',
    ],
    [
      'Uploaded',
      bytes(stats.bytesUploaded),
      `${ratio(stats.bytesUploaded, baseBytes)} the base columns`,
      'at most 1.5×, from 2^12',
    ],
    [
      'Downloaded',
      bytes(stats.bytesDownloaded),
      `${ratio(stats.bytesDownloaded, timing.proof.length)} the proof`,
      'at most 3×',
    ],
    ['Readbacks', `${stats.readbacks}`, '', 'at most 24, up to 2^16'],
    ['Submissions', `${stats.submissions}`, `${perSubmission.toFixed(0)} ms each`, 'about 100 ms each'],
    ['Peak memory', bytes(stats.peakBytes), '', ''],
  ];
  const title = `${workload.name}, 2^${workload.log2Height}, in ${host}, on ${stats.adapter}`;
  return [title, alignColumns(figures, 4), timeTable('Stage', stats.stages), kernelTable(stats)].join('\n\n');
}

function kernelTable({ kernelSeconds }: ProofStats): string {
  return kernelSeconds
    ? timeTable('Kernel', kernelSeconds)
    : 'This device has no timestamp queries, so no times by kernel.';
}

function timeTable(head: string, times: Readonly<Record<string, number>>): string {
  return alignColumns([[head, 'Time'], ...Object.entries(times).map(([name, time]) => [name, `${time.toFixed(3)} s`])]);
}
