// What the caller's thread and the orchestrator say to each other. All of it survives structured cloning.
import type { Outcome } from '../backend/remote-errors.js';
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import type { Limits } from '../limits.js';
import type { SecurityOptions } from '../stark/parameters.js';
import type { Fault } from './faults.js';
import type { GpuOverrides } from './overrides.js';
import type { PackedJob } from './packed-job.js';
import type { BackendInfo, BackendName, Estimate, Progress, ProofStats, ProveResult, RunResult } from './types.js';

export interface EngineSettings {
  readonly backend: 'auto' | BackendName;
  readonly threads: number;
  /** Whether the caller chose `threads`. If not, a small budget lowers it. */
  readonly threadsChosen: boolean;
  readonly limits: Limits;
  readonly gpuTimestamps: boolean;
  readonly gpu: GpuOverrides;
}

export interface JobSettings {
  readonly exposeState: boolean;
  readonly security: SecurityOptions;
  readonly budgetBytes: number;
  readonly allowStorage: boolean;
}

export interface AttemptSettings extends JobSettings {
  readonly seed: Uint8Array | undefined;
  /** After the system has refused memory: take half as much. */
  readonly frugal: boolean;
  readonly fault: Fault | undefined;
}

/** The fraction is of one attempt at one job. */
export type AttemptProgress = Pick<Progress, 'stage' | 'fraction' | 'usedBytes'>;

/** The caller's thread knows the rest of the statistics. */
export interface AttemptResult extends Omit<ProveResult, 'stats'> {
  readonly stats: Omit<ProofStats, 'backend' | 'adapter' | 'reason' | 'recoveries'>;
}

/** The orchestrator serves one call at a time, and `open` first. */
export interface Calls {
  open(settings: EngineSettings): Promise<BackendInfo>;
  run(job: PackedJob, exposeState: boolean): Promise<RunResult>;
  estimate(job: PackedJob, settings: JobSettings): Promise<Estimate>;
  /** Makes every check that `prove` makes before it starts, and gives the trace length. */
  admit(job: PackedJob, settings: JobSettings): Promise<number>;
  prove(job: PackedJob, settings: AttemptSettings): Promise<AttemptResult>;
  verify(claim: Claim, proof: Proof, security: SecurityOptions): Promise<void>;
}

export type CallName = keyof Calls;

/** What the orchestrator exposes. */
export type Dispatch = (name: CallName, args: unknown[]) => Promise<Outcome<unknown>>;

/** What the caller's thread exposes to the orchestrator. */
export interface Supervisor {
  /** Starts a Wasm device worker that serves this port. Some browsers let no worker start another. */
  spawnDevice(port: MessagePort): void;
  report(progress: AttemptProgress): void;
}
