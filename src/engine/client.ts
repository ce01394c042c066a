import { spareMemoryBytes } from '#platform/memory';
import { spawnThread } from '#platform/threads';
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { TritonError } from '../errors.js';
import { toClaim } from '../formats/claim.js';
import { checkProofType } from '../formats/proof.js';
import { typeName } from '../quote.js';
import { resolveSecurityOptions } from '../stark/parameters.js';
import { budgetOf, checkOptions, engineSettings, seedOf } from './options.js';
import { packJob, wipeSecrets, type PackedJob } from './packed-job.js';
import { ProgressTracker } from './progress.js';
import type { AttemptProgress, JobSettings } from './protocol.js';
import { isDeviceFailure, nextStep } from './recovery.js';
import { Scheduler, type Turn } from './scheduler.js';
import type { Fault } from './faults.js';
import type { EngineOverrides } from './overrides.js';
import type {
  BackendInfo,
  EngineOptions,
  Estimate,
  EstimateOptions,
  Job,
  ProveAllOptions,
  ProveOptions,
  ProveResult,
  Recovery,
  RunOptions,
  RunResult,
  VerifyOptions,
} from './types.js';

/** A payment's largest proof fits this, with storage. */
const LEAST_DEFAULT_BUDGET = 256 * 2 ** 20;
/** WebGPU does not tell how much memory a GPU has. */
const GREATEST_DEFAULT_GPU_BUDGET = 2 * 2 ** 30;

type ProofSettings = JobSettings & { readonly seed: Uint8Array | undefined };

/** The engine's half on the caller's thread: it checks and copies arguments at once, and leaves the work to a crew. */
export class Client {
  readonly scheduler: Scheduler;
  readonly #recovers: boolean;
  readonly #chosenBudget: number | undefined;
  readonly #spareBytes = spareMemoryBytes();
  readonly #allowStorage: boolean;
  readonly #faults: Fault[];

  constructor(
    options: EngineOptions,
    { faults = [], cores, gpuInWorkerScript, spawnThread: spawn = spawnThread, ...gpu }: EngineOverrides,
  ) {
    checkOptions(options, 'createEngine');
    const settings = { ...engineSettings(options, cores), gpu };
    this.scheduler = new Scheduler(settings, (assignment, thread) =>
      spawn(assignment, { ...thread, url: options.workerUrl, gpu: gpuInWorkerScript ? undefined : thread.gpu }),
    );
    this.#recovers = settings.backend === 'auto';
    this.#chosenBudget = budgetOf(options);
    this.#allowStorage = options.storage ?? true;
    this.#faults = [...faults];
  }

  async run(job: Job, options: RunOptions = {}): Promise<RunResult> {
    checkOptions(options, 'run');
    const { exposeState = false } = options;
    const packed = packJob(job, 'job');
    return this.#withJobs([packed], options, async (turn) => (await turn.crew()).call('run', packed, exposeState));
  }

  async estimate(job: Job, options: EstimateOptions = {}): Promise<Estimate> {
    checkOptions(options, 'estimate');
    const settings = this.#jobSettings(options);
    const packed = packJob(job, 'job');
    // It opens the GPU, to learn its limits.
    return this.#withJobs([packed], options, (turn) =>
      this.#recovering(turn, async () => (await turn.crew()).call('estimate', packed, settings)),
    );
  }

  async prove(job: Job, options: ProveOptions = {}): Promise<ProveResult> {
    checkOptions(options, 'prove');
    const [result] = await this.#proveEach([packJob(job, 'job')], options, (error) => error);
    return result;
  }

  async proveAll(jobs: readonly Job[], options: ProveAllOptions = {}): Promise<ProveResult[]> {
    checkOptions(options, 'proveAll');
    if (!Array.isArray(jobs)) {
      throw new TritonError('INVALID_ARGUMENT', `jobs: expected an array, got ${typeName(jobs)}`, { place: 'jobs' });
    }
    const packed = Array.from(jobs, (job: Job, index) => packJob(job, `jobs[${index}]`));
    return this.#proveEach(packed, options, namingJob);
  }

  async verify(claim: Claim, proof: Proof, options: VerifyOptions = {}): Promise<true> {
    checkOptions(options, 'verify');
    const checked = toClaim(claim);
    checkProofType(proof);
    const copy = { words: proof.words.slice() };
    const security = resolveSecurityOptions(options);
    await this.scheduler.schedule(options.signal, async (turn) =>
      (await turn.crew()).call('verify', checked, copy, security),
    );
    return true;
  }

  #jobSettings(options: EstimateOptions): JobSettings {
    return {
      exposeState: options.exposeState ?? false,
      security: resolveSecurityOptions(options),
      budgetBytes: budgetOf(options) ?? this.#chosenBudget ?? defaultBudget(this.#spareBytes, this.scheduler.backend),
      allowStorage: options.storage ?? this.#allowStorage,
    };
  }

  #withJobs<Result>(jobs: PackedJob[], { signal }: RunOptions, work: (turn: Turn) => Promise<Result>): Promise<Result> {
    return this.scheduler.schedule(signal, work).finally(() => jobs.forEach(wipeSecrets));
  }

  #proveEach(
    jobs: PackedJob[],
    options: ProveAllOptions,
    describe: (error: unknown, job: number) => unknown,
  ): Promise<ProveResult[]> {
    const settings = { ...this.#jobSettings(options), seed: seedOf(options) };
    const { onProgress, onProof } = options;
    return this.#withJobs(jobs, options, async (turn) => {
      const inOrder = async <Result>(work: (job: PackedJob, index: number) => Promise<Result>): Promise<Result[]> => {
        const results: Result[] = [];
        for (const [index, job] of jobs.entries()) {
          results.push(await work(job, index).catch((error: unknown) => Promise.reject(describe(error, index))));
        }
        return results;
      };
      const admit = (job: PackedJob): Promise<number> =>
        this.#recovering(turn, async () => (await turn.crew()).call('admit', job, settings));
      const progress = new ProgressTracker(jobs.length > 1 ? await inOrder(admit) : [1], (event) => {
        try {
          onProgress?.(event);
        } catch (error) {
          turn.stop(error);
        }
      });
      return inOrder(async (job, index) => {
        const result = await this.#proveOne(turn, job, settings, () => progress.attempt(index, settings.budgetBytes));
        onProof?.(result, index);
        return result;
      });
    });
  }

  #proveOne(
    turn: Turn,
    job: PackedJob,
    settings: ProofSettings,
    listener: () => (progress: AttemptProgress) => void,
  ): Promise<ProveResult> {
    return this.#recovering(turn, async (recoveries) => {
      const crew = await turn.crew();
      const { name, adapter, reason } = this.scheduler.backend;
      const frugal = recoveries.some(({ backend, code }) => backend === name && code === 'ALLOCATION_FAILED');
      crew.onProgress = listener();
      const result = await crew.call('prove', job, { ...settings, frugal, fault: this.#faults.shift() });
      // From another process, the words arrive as a view of a larger message.
      const proof = { words: result.proof.words.slice() };
      return { claim: result.claim, proof, stats: { backend: name, adapter, reason, ...result.stats, recoveries } };
    });
  }

  /** A crew whose device has failed is never used again. Under `auto`, the work begins again on another. */
  async #recovering<Result>(turn: Turn, work: (recoveries: Recovery[]) => Promise<Result>): Promise<Result> {
    const recoveries: Recovery[] = [];
    for (;;) {
      try {
        return await work(recoveries);
      } catch (error) {
        if (!isDeviceFailure(error)) throw error;
        await turn.endCrew(error);
        recoveries.push({ backend: this.scheduler.backend.name, code: error.code, message: error.message });
        const step = this.#recovers ? nextStep(recoveries) : 'give up';
        if (step === 'give up') throw error;
        if (step === 'wasm') this.scheduler.giveUpGpu(`WebGPU failed: ${error.message}`);
      }
    }
  }
}

function defaultBudget(spareBytes: number, { name }: BackendInfo): number {
  return Math.min(
    Math.max(spareBytes, LEAST_DEFAULT_BUDGET),
    name === 'webgpu' ? GREATEST_DEFAULT_GPU_BUDGET : Infinity,
  );
}

function namingJob(error: unknown, job: number): unknown {
  if (!(error instanceof TritonError)) return error;
  return new TritonError(error.code, `jobs[${job}]: ${error.message}`, { ...error.details, job });
}
