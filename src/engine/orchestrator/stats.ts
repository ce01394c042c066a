import type { DeviceCounters } from '../../backend/device.js';
import type { ProofStats } from '../types.js';

type Totals = Pick<ProofStats, 'bytesUploaded' | 'bytesDownloaded' | 'readbacks' | 'submissions' | 'kernelSeconds'>;

/** The counters of several devices as one. */
export function totalCounters(all: readonly DeviceCounters[]): Totals {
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
  };
}
