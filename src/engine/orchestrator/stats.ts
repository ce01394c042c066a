import type { DeviceCounters } from '../../backend/device.js';
import type { ProofStats } from '../types.js';

type Totals = Pick<ProofStats, 'bytesUploaded' | 'bytesDownloaded' | 'readbacks' | 'submissions' | 'kernelSeconds'>;

/** The counters of several devices as one, and the busy time of the busiest. */
export function totalCounters(all: readonly DeviceCounters[]): Totals & { busySeconds: number } {
  const sum = (name: Exclude<keyof DeviceCounters, 'kernelSeconds'>): number =>
    all.reduce((total, counters) => total + counters[name], 0);
  const kernelSeconds: Record<string, number> = {};
  for (const [kernel, seconds] of all.flatMap((counters) => Object.entries(counters.kernelSeconds ?? {}))) {
    kernelSeconds[kernel] = (kernelSeconds[kernel] ?? 0) + seconds;
  }
  return {
    bytesUploaded: sum('bytesUploaded'),
    bytesDownloaded: sum('bytesDownloaded'),
    readbacks: sum('readbacks'),
    submissions: sum('submissions'),
    ...(Object.keys(kernelSeconds).length > 0 && { kernelSeconds }),
    busySeconds: Math.max(...all.map((counters) => counters.busySeconds)),
  };
}
