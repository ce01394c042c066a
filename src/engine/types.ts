import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import type { ErrorCode } from '../errors.js';
import type { Digest } from '../hash/digest.js';
import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import type { SecurityOptions } from '../stark/parameters.js';
import type { StageName } from '../stark/prover/stages.js';
import type { TableHeights, TableName } from '../vm/heights.js';
import type { RunResult } from '../vm/run.js';

export type { RunResult };

declare global {
  /** For projects whose `lib` is older than `await using`. */
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** A field element: a bigint, a safe integer or a decimal string. A negative value counts down from p. */
export type FeltLike = bigint | number | string;

/** A list of elements, or text that lists them, such as `'1, 2, 3'`. */
export type FeltsLike = readonly FeltLike[] | BigUint64Array | string;

/** Five elements, or 80 hexadecimal digits. */
export type DigestLike = readonly FeltLike[] | string;

/** Bytes, or a size with a unit, such as `'256MiB'`. */
export type ByteSize = number | string;

/** A program's secret input. A kind that is left out is empty. */
export interface NonDeterminismLike {
  /** Read by `divine`. */
  readonly individualTokens?: FeltsLike;
  /** Read by `merkle_step`. */
  readonly digests?: readonly DigestLike[];
  /** The initial memory, by address. */
  readonly ram?: ReadonlyMap<FeltLike, FeltLike> | Readonly<Record<string, FeltLike>>;
}

/** One execution to run or prove. */
export interface Job {
  /** Assembly source, or an assembled program. */
  readonly program: string | Program;
  /** By default the input of `claim`, or none. */
  readonly publicInput?: FeltsLike;
  readonly nonDeterminism?: NonDeterminismLike;
  /** The claim that the caller expects. `prove` refuses a job that does not bear it out, with `CLAIM_MISMATCH`. */
  readonly claim?: Claim;
  /** `prove` refuses a taller job, with `LIMIT_EXCEEDED`. */
  readonly maxLog2PaddedHeight?: number;
}

export type BackendName = 'webgpu' | 'wasm';

export interface BackendInfo {
  readonly name: BackendName;
  /** The GPU's description, or 'CPU'. */
  readonly adapter: string;
  /** Why this backend is in use, as a phrase for people. */
  readonly reason: string;
  /** The Wasm workers that a proof may use; 0 on WebGPU. */
  readonly threads: number;
}

export interface MemoryOptions {
  /** Bounds GPU buffers, Wasm memories and large arrays together. More memory buys speed. */
  readonly memoryBudget?: ByteSize;
  /** Whether what does not fit the budget may go to encrypted temporary storage. Default: true. */
  readonly storage?: boolean;
}

export interface EngineOptions extends MemoryOptions {
  /** Default: `'auto'`, which times a hardware GPU against Wasm, and gives each job to the one that ends it first. */
  readonly backend?: 'auto' | BackendName;
  /** Wasm workers. Default: one for each core, up to 16. */
  readonly threads?: number;
  readonly limits?: Partial<Limits>;
  /** Where `worker.js` is served, for a bundler that does not emit it by itself. */
  readonly workerUrl?: string | URL;
  /** Has a GPU time its kernels, for `stats.kernelSeconds`. Default: false, since timing slows some drivers. */
  readonly gpuTimestamps?: boolean;
}

export interface CallOptions {
  /** Stops the call, which then rejects with `ABORTED`. The engine stays usable. */
  readonly signal?: AbortSignal;
}

export interface RunOptions extends CallOptions {
  /** Puts the VM's state, which holds secret input, into the details of a `VM_CRASH`. */
  readonly exposeState?: boolean;
  /** Gets the cycles so far and the index of the job, ten times a second once a program has run for half a second. */
  readonly onCycles?: (cycles: number, job: number) => void;
}

export interface VerifyOptions extends CallOptions, Partial<SecurityOptions> {}

export interface EstimateOptions extends RunOptions, Partial<SecurityOptions>, MemoryOptions {}

export interface ProveOptions extends EstimateOptions {
  readonly onProgress?: (progress: Progress) => void;
  /** Called once, as the call ends in any way, with what every thread and device did. It holds no secret values. */
  readonly onTimeline?: (timeline: Timeline) => void;
  /** 32 bytes, or 64 hexadecimal digits. Fixes every byte of the proof, and gives up zero knowledge. */
  readonly insecureSeed?: Uint8Array | string;
}

export interface ProveAllOptions extends ProveOptions {
  /** Gets each proof as soon as it is made, in any order, so that a later failure or abort loses none. */
  readonly onProof?: (result: ProveResult, job: number) => void;
}

/** In order. 'start-up' is the wait for workers or for shaders, and their self-test. */
export type Stage = 'execution' | 'start-up' | StageName | 'verification';

export interface Progress {
  readonly stage: Stage;
  /** Of the whole call, from 0 to 1. It never falls. */
  readonly fraction: number;
  /** The index of the job in `proveAll`; else 0. */
  readonly job: number;
  /** Memory held now, and the budget that bounds it. */
  readonly usedBytes: number;
  readonly budgetBytes: number;
}

/** Plain JSON in the Trace Event format, which Perfetto opens. */
export interface Timeline {
  readonly traceEvents: readonly TimelineEvent[];
}

/** A span ('X'), or the name of a track ('M'). Times are microseconds since the call was made. */
export interface TimelineEvent {
  readonly ph: 'X' | 'M';
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly ts?: number;
  readonly dur?: number;
  readonly args: { readonly name?: string; readonly job?: number };
}

export interface Estimate extends RunResult {
  readonly programDigest: Digest;
  /** Rows of each of the nine tables, before padding. */
  readonly heights: TableHeights;
  readonly tallestTable: TableName;
  readonly log2PaddedHeight: number;
  /** What this job needs on this engine's backend, whatever the budget. */
  readonly memory: {
    /** More than this buys no speed. */
    readonly fastestBytes: number;
    /** The least budget with storage forbidden. */
    readonly withoutStorageBytes: number;
    /** The least budget of all, and the storage that goes with it. */
    readonly leastBytes: number;
    readonly storageBytes: number;
  };
  readonly budgetBytes: number;
  /** What `prove` would use under that budget, or null where it would refuse it. */
  readonly plan: { readonly peakBytes: number; readonly storageBytes: number } | null;
}

/** A fault after which `auto` began the proof again on another device. */
export interface Recovery {
  readonly backend: BackendName;
  readonly code: ErrorCode;
  readonly message: string;
}

/** Plain JSON data. Counters and stages are those of the attempt that gave the proof. */
export interface ProofStats {
  readonly backend: BackendName;
  readonly adapter: string;
  readonly reason: string;
  /** The Wasm workers used; 0 on WebGPU. */
  readonly threads: number;
  readonly log2PaddedHeight: number;
  readonly seconds: number;
  /** The time in which the host worked on this proof, whether or not the devices were busy meanwhile. */
  readonly hostSeconds: number;
  /** Seconds by stage, in order. */
  readonly stages: Readonly<Record<Stage, number>>;
  /** Seconds by kernel, where the device can time them. */
  readonly kernelSeconds?: Readonly<Record<string, number>>;
  readonly peakBytes: number;
  readonly budgetBytes: number;
  readonly storageBytes: number;
  readonly bytesUploaded: number;
  readonly bytesDownloaded: number;
  readonly readbacks: number;
  readonly submissions: number;
  readonly recoveries: readonly Recovery[];
}

export interface ProveResult {
  readonly claim: Claim;
  /** Already verified. */
  readonly proof: Proof;
  readonly stats: ProofStats;
}

/** Works in its own workers. Calls made at once wait their turn, and every failure is a `TritonError`. */
export interface Engine {
  /** Where a large job would go now. Under `auto` that is Wasm, until a GPU has been timed and found faster. */
  readonly backend: BackendInfo;

  /** Opens the devices, compiles, and times a GPU, so that the first proof is as fast as later ones. */
  warmUp(options?: CallOptions): Promise<void>;
  /** Runs the program without proving. */
  run(job: Job, options?: RunOptions): Promise<RunResult>;
  /** Runs the program, and says what proving it would take. */
  estimate(job: Job, options?: EstimateOptions): Promise<Estimate>;
  prove(job: Job, options?: ProveOptions): Promise<ProveResult>;
  /** Checks every job first, then proves several at once within one budget. The results are in the jobs' order. */
  proveAll(jobs: readonly Job[], options?: ProveAllOptions): Promise<ProveResult[]>;
  /** Resolves to `true`, or rejects with `INVALID_PROOF`. It never resolves for a false proof. */
  verify(claim: Claim, proof: Proof, options?: VerifyOptions): Promise<true>;
  /** Ends the workers. Calls under way, and later ones, reject with `CLOSED`. */
  close(): Promise<void>;
  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}
