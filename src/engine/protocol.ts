// What the caller's thread and an orchestrator say to each other. All of it survives structured cloning.
import type { DeviceTraits } from '../backend/device.js';
import type { Outcome } from '../backend/remote-errors.js';
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import type { Limits } from '../limits.js';
import type { Parameters, SecurityOptions } from '../stark/parameters.js';
import type { MemoryPlan } from '../planning/plan.js';
import type { Measurement } from '../vm/measure.js';
import type { GpuOverrides } from './overrides.js';
import type { PackedJob } from './packed-job.js';
import type { GpuSearch } from './platform.js';
import type { LineEnd } from './relay.js';
import type { Span } from './timeline.js';
import type { BackendName, Estimate, ProofStats, RunResult, Stage } from './types.js';
import type { Witness } from './witness.js';

export interface EngineSettings {
  readonly backend: 'auto' | BackendName;
  readonly cores: number;
  readonly threads: number;
  /** Whether the caller chose `threads`. If not, even the smallest budgets lower it. */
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

export interface FoundGpu {
  readonly description: string;
  readonly traits: DeviceTraits;
}

/** What a timed run has shown of one device. */
export interface DeviceSpeed {
  /** To extend one word to a coset, and hash it. */
  readonly secondsPerWord: number;
  /** From asking an idle device for a word to having it. */
  readonly secondsPerWait: number;
}

/** What a backend can give a job. */
export interface Offer {
  /** Absent for Wasm workers. */
  readonly gpu?: DeviceTraits;
  readonly devices: number;
  /** How many jobs may be using those devices at once. */
  readonly sharers: number;
  /** A job that needs more than this is refused. */
  readonly budgetBytes: number;
  /** What the engine's threads leave of it. */
  readonly usableBytes: number;
  /** After the system has refused memory: take half as much. */
  readonly frugal: boolean;
}

export interface AdmissionRequest extends JobSettings {
  /** A job is refused unless it fits the first. */
  readonly offers: readonly Offer[];
  /** The trace is kept if it can be recorded in this much. */
  readonly traceAllowanceBytes: number;
}

/** A job that has been run, and can be proven. */
export interface Admission {
  readonly claim: Claim;
  readonly measurement: Measurement;
  readonly parameters: Parameters;
  /** The fastest first, then smaller ones that are nearly as fast. None where the job does not fit. */
  readonly plans: Readonly<Record<BackendName, readonly MemoryPlan[]>>;
}

/** What a step has taken of an orchestrator's time. */
export interface Timed {
  readonly seconds: number;
}

export interface AttemptRequest {
  /** The job's index in its call. */
  readonly job: number;
  readonly admission: Omit<Admission, 'plans'>;
  readonly plan: MemoryPlan;
  /** The GPU, or the Wasm workers that were connected under these numbers. */
  readonly devices: 'webgpu' | readonly number[];
  /** This attempt's part of the budget. */
  readonly grantedBytes: number;
  readonly seed: Uint8Array | undefined;
}

export interface AttemptProgress {
  readonly stage: Stage;
  /** Of one attempt at one job. */
  readonly fraction: number;
  readonly usedBytes: number;
}

export interface AttemptResult {
  /** Not yet verified. */
  readonly proof: Proof;
  /** What the devices hold between proofs. */
  readonly usedBytes: number;
  /** The caller's thread knows the rest. */
  readonly stats: Omit<ProofStats, 'backend' | 'adapter' | 'reason' | 'recoveries' | 'budgetBytes'>;
}

/** `open` comes first. Of those that take a job or a proof, an orchestrator gets one at a time. */
export interface Calls {
  open(settings: EngineSettings): Promise<void>;
  findGpu(): Promise<GpuSearch<FoundGpu>>;
  /** Opens the GPU, and resolves when its shaders are compiled and have passed their self-test. */
  startGpu(): Promise<void>;
  timeDevices(): Promise<Record<BackendName, DeviceSpeed>>;
  connectWasmWorker(number: number, end: LineEnd): Promise<void>;

  run(job: PackedJob, exposeState: boolean): Promise<RunResult>;
  estimate(job: PackedJob, settings: JobSettings, offer: Offer): Promise<Estimate>;
  /** Makes every check that comes before a proof. */
  admit(job: PackedJob, request: AdmissionRequest): Promise<Timed & { admission: Admission; witness?: Witness }>;
  /** Fills the whole base table, to spare the thread that feeds a GPU. */
  fill(witness: Witness, admission: AttemptRequest['admission']): Promise<Timed & { witness: Witness }>;
  prove(witness: Witness, request: AttemptRequest): Promise<AttemptResult>;
  /** Makes the `prove` under way free what it holds, and reject with `ABORTED`. */
  cancel(): Promise<void>;
  collectGarbage(): Promise<void>;
  verify(claim: Claim, proof: Proof, security: SecurityOptions): Promise<Timed>;
}

/** What a Wasm worker gets from the caller's thread: a line to one more orchestrator, or this request. */
export type WasmWorkerMessage = LineEnd | 'collect garbage';

export type CallName = keyof Calls;

/** What an orchestrator exposes. Under `recording`, the call's spans go to the supervisor before its answer. */
export type Dispatch = (name: CallName, args: unknown[], recording: boolean) => Promise<Outcome<unknown>>;

/** What the caller's thread exposes to an orchestrator. */
export interface Supervisor {
  report(progress: AttemptProgress): void;
  countCycles(cycles: number): void;
  record(spans: Span[]): void;
}
