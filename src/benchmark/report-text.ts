import { formatByteSize } from '../formats/byte-size.js';
import {
  verdictOf,
  type AdapterReport,
  type BenchmarkReport,
  type Fault,
  type JobReport,
  type RunReport,
} from './report.js';

/** Those that decide how the prover splits its work. The JSON has all. */
const SHOWN_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupsPerDimension',
];

/** Lines to paste into a message. */
export function reportToText(report: BenchmarkReport): string {
  const { adapter, adapterFault } = report;
  return [
    `triton-webgpu ${report.package}: ${report.form === 'short' ? 'the short form of ' : ''}a stand-in payment`,
    verdictOf(report).text,
    `${report.host}, ${report.cores} cores`,
    ...(adapter ? adapterLines(adapter) : []),
    ...(adapterFault ? [`WebGPU: ${faultText(adapterFault)}`] : []),
    ...report.runs.flatMap((run) => ['', ...runLines(run)]),
  ].join('\n');
}

function timesText(seconds: Iterable<readonly [string, number]>): string {
  return Array.from(seconds, ([name, time]) => `${name} ${time.toFixed(3)}`).join(', ');
}

function faultText({ code, stage, job, message }: Fault): string {
  return `${code} in the stage "${stage}"${job ? ` of "${job}"` : ''}: ${message}`;
}

function adapterLines({ description, software, features, limits, compileSeconds }: AdapterReport): string[] {
  return [
    `Adapter: ${description}${software ? ' (software: its times are not GPU times)' : ''}`,
    `  limits: ${SHOWN_LIMITS.map((name) => `${name} ${limits[name]}`).join(', ')}`,
    `  features: ${features.join(', ') || 'none'}`,
    `  seconds to compile: ${timesText(Object.entries(compileSeconds))}`,
  ];
}

function jobLine({ name, correct, proofHash, stats }: JobReport): string {
  const hash = correct ? "the crate's proof" : `A WRONG PROOF, ${proofHash}`;
  const storage = stats.storageBytes > 0 ? `, ${formatByteSize(stats.storageBytes)} stored` : '';
  const memory = `${formatByteSize(stats.peakBytes)}${storage}`;
  return `  ${name}, 2^${stats.log2PaddedHeight}: ${stats.seconds.toFixed(2)} s on ${stats.backend}, ${memory}, ${hash}`;
}

function totals(times: readonly Readonly<Record<string, number>>[]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const [name, seconds] of times.flatMap(Object.entries<number>)) sums.set(name, (sums.get(name) ?? 0) + seconds);
  return sums;
}

function runLines({ backend, threads, seconds, shortened, jobs, faults }: RunReport): string[] {
  const stats = jobs.map((job) => job.stats);
  const facts = [
    seconds === undefined ? 'failed' : `${seconds.toFixed(2)} s from a cold start`,
    ...(threads ? [`${threads} threads`] : []),
    ...stats.slice(0, 1).map(({ budgetBytes }) => `a budget of ${formatByteSize(budgetBytes)}`),
  ];
  const byDevice = [...new Set(stats.map((it) => it.backend))].flatMap((device) => {
    const own = stats.filter((it) => it.backend === device);
    const kernels = totals(own.map(({ kernelSeconds = {} }) => kernelSeconds));
    return [
      ...(backend === 'auto' ? [`  on ${device} because ${own.at(-1)!.reason}`] : []),
      `  seconds by stage on ${device}: ${timesText(totals(own.map(({ stages }) => stages)))}`,
      `  seconds by kernel on ${device}: ${timesText(kernels) || 'this device has no timestamps'}`,
    ];
  });
  return [
    `${backend}: ${facts.join(', ')}`,
    ...(shortened ? [`  only the first job: ${shortened}`] : []),
    ...jobs.map(jobLine),
    ...byDevice,
    ...faults.map((fault) => `  FAULT ${faultText(fault)}`),
  ];
}
