// What a replaying process is told, and what its threads share.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { JobFiles } from '../../conformance/job-files.js';
import type { EngineOptions, ProveOptions } from '../../../src/engine/types.js';

/** A GPU that computes nothing, and takes this long over it. */
export interface GpuModel {
  /** Of the planner's estimate for each dispatch. */
  readonly instructionsPerSecond: number;
  readonly secondsPerDispatch: number;
  /** From the end of a submission until the host can learn of it. */
  readonly latencySeconds: number;
  /** Finished work is noticed only this often, and, if `looksAtSubmit`, with each submission. */
  readonly timer?: { readonly seconds: number; readonly looksAtSubmit: boolean };
}

export interface ReplaySetup {
  /** 'real' replaces nothing. 'record' computes, and keeps in `folder` what 'replay' needs. */
  readonly mode: 'real' | 'record' | 'replay';
  readonly folder: string;
  readonly engine: EngineOptions;
  /** Absent for a GPU of infinite speed. */
  readonly gpu?: GpuModel;
  readonly jobs: readonly JobFiles[];
  readonly options: ProveOptions;
  /** How often the one engine proves the jobs. */
  readonly rounds: number;
}

export const GPU_COUNTS = ['dispatches', 'submissions', 'readbacks', 'waits', 'busyMicroseconds'] as const;
export type GpuCount = (typeof GPU_COUNTS)[number];

export interface Round {
  /** The first round includes creating the engine. */
  readonly seconds: number;
  readonly proofHashes: readonly string[];
  readonly counts: Readonly<Record<GpuCount, number>>;
  readonly cpuSeconds: number;
  /** Since the process began. Only Linux tells. */
  readonly busiestThreadSeconds?: number;
}

interface Shared {
  readonly setup: ReplaySetup;
  /** In the order of `GPU_COUNTS`. */
  readonly counts: Int32Array;
}

const KEY = 'replay';

/** Workers that start later inherit it. */
export function share(setup: ReplaySetup): void {
  setEnvironmentData(KEY, { setup, counts: new Int32Array(new SharedArrayBuffer(4 * GPU_COUNTS.length)) });
}

export function shared(): Shared {
  return getEnvironmentData(KEY) as Shared;
}

export function count(what: GpuCount, amount = 1): void {
  Atomics.add(shared().counts, GPU_COUNTS.indexOf(what), amount);
}
