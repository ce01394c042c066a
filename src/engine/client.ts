import { sweepStores } from '#platform/storage';
import { spawnThread } from '#platform/threads';
import { invalidArgument } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { TritonError } from '../errors.js';
import { toClaim } from '../formats/claim.js';
import { checkProofType } from '../formats/proof.js';
import { typeName } from '../quote.js';
import { requireGlobals } from '../realm.js';
import { resolveSecurityOptions } from '../stark/parameters.js';
import { CallQueue } from './call-queue.js';
import { defaultBudgetBytes } from './default-budget.js';
import { budgetOf, checkOptions, engineSettings, seedOf } from './options.js';
import type { EngineOverrides } from './overrides.js';
import { packJob, wipeSecrets, type PackedJob } from './packed-job.js';
import type { SpawnThread } from './platform.js';
import type { JobSettings } from './protocol.js';
import type { ProofOrder } from './scheduling/job-runner.js';
import { isDeviceFailure } from './scheduling/recovery.js';
import { Resources } from './scheduling/resources.js';
import { Scheduler } from './scheduling/scheduler.js';
import type { CallExtras } from './threads/remote-orchestrator.js';
import { Workers } from './threads/workers.js';
import { TimelineRecorder } from './timeline.js';
import type {
  BackendName,
  CallOptions,
  EngineOptions,
  Estimate,
  EstimateOptions,
  Job,
  ProveAllOptions,
  ProveOptions,
  ProveResult,
  RunOptions,
  RunResult,
  VerifyOptions,
} from './types.js';
import { GPU_PATIENCE_SECONDS, SAMPLE_JOB } from './warm-up.js';

/** The engine's half on the caller's thread: it checks and copies arguments at once, and leaves the work to its workers. */
export class Client {
  readonly workers: Workers;
  readonly calls: CallQueue;
  readonly #chosenBudget: number | undefined;
  readonly #defaultBudget = defaultBudgetBytes();
  readonly #allowStorage: boolean;

  constructor(options: EngineOptions, overrides: EngineOverrides) {
    checkOptions(options, 'createEngine');
    requireGlobals('MessageChannel');
    const { cores, idleSeconds, gpuInWorkerScript, spawnThread: spawnAt = spawnThread, ...gpu } = overrides;
    // Node takes only its own realm's URLs.
    const url = typeof options.workerUrl === 'object' ? new URL(options.workerUrl.href) : options.workerUrl;
    const spawn: SpawnThread = (assignment, thread) =>
      spawnAt(assignment, { ...thread, url, gpu: gpuInWorkerScript ? undefined : thread.gpu });
    this.workers = new Workers({ ...engineSettings(options, cores), gpu }, spawn);
    this.calls = new CallQueue(this.workers, idleSeconds);
    this.#chosenBudget = budgetOf(options);
    this.#allowStorage = options.storage ?? true;
  }

  async open(): Promise<void> {
    sweepStores();
    try {
      await this.calls.schedule(undefined, () => this.workers.open());
    } catch (error) {
      await this.calls.close();
      throw error;
    }
  }

  async run(job: Job, options: RunOptions = {}): Promise<RunResult> {
    checkOptions(options, 'run');
    const { exposeState = false } = options;
    const packed = packJob(job, 'job');
    return this.#withJobs([packed], options, () =>
      this.workers.anyOrchestrator().call('run', [packed, exposeState], cycleCounter(options)),
    );
  }

  async estimate(job: Job, options: EstimateOptions = {}): Promise<Estimate> {
    checkOptions(options, 'estimate');
    const settle = this.#settingsFor(options);
    const packed = packJob(job, 'job');
    return this.#withJobs([packed], options, async (stopped) => {
      const { workers } = this;
      const { settings, resources } = settle(1);
      const offer = resources.offer(workers.backend.name === 'webgpu' ? workers.gpu!.found.traits : undefined);
      const estimate = (): Promise<Estimate> =>
        workers.anyOrchestrator().call('estimate', [packed, settings, offer], cycleCounter(options));
      return estimate().catch((error: unknown) => {
        if (stopped.aborted || !isDeviceFailure(error) || workers.settings.backend !== 'auto') throw error;
        return estimate();
      });
    });
  }

  async prove(job: Job, options: ProveOptions = {}): Promise<ProveResult> {
    checkOptions(options, 'prove');
    const [result] = await this.#proveEach([packJob(job, 'job')], options, false);
    return result;
  }

  async proveAll(jobs: readonly Job[], options: ProveAllOptions = {}): Promise<ProveResult[]> {
    checkOptions(options, 'proveAll');
    if (!Array.isArray(jobs)) {
      throw invalidArgument('jobs', 'an array', typeName(jobs));
    }
    const packed = Array.from(jobs, (job: Job, index) => packJob(job, `jobs[${index}]`));
    return this.#proveEach(packed, options, true);
  }

  async verify(claim: Claim, proof: Proof, options: VerifyOptions = {}): Promise<true> {
    checkOptions(options, 'verify');
    const checked = toClaim(claim);
    checkProofType(proof);
    const copy = { words: proof.words.slice() };
    const security = resolveSecurityOptions(options);
    await this.calls.schedule(options.signal, () =>
      this.workers.anyOrchestrator().call('verify', [checked, copy, security]),
    );
    return true;
  }

  async warmUp(options: CallOptions = {}): Promise<void> {
    checkOptions(options, 'warmUp');
    const { signal } = options;
    const { backend } = this.workers.settings;
    await this.#proveSamples(signal, backend === 'webgpu' ? 'webgpu' : 'wasm');
    if (backend !== 'auto' || !this.workers.gpu) return;

    // Other calls go ahead meanwhile, so that a GPU that never gets ready holds none of them up.
    await this.calls.outOfTurn(signal, (stopped) => untilReady(this.workers.gpu?.start(), stopped));
    if (this.workers.gpu?.ready) await this.#proveSamples(signal, 'webgpu');
  }

  /** One for each orchestrator that a payment would use. */
  #proveSamples(signal: AbortSignal | undefined, only: BackendName): Promise<void> {
    const settle = this.#settingsFor({ storage: false });
    return this.calls.schedule(signal, async (stopped) => {
      void this.workers.gpu?.start();
      const order = { ...settle(Infinity), only };
      const count = order.resources.orchestrators + (only === 'webgpu' ? 1 : 0);
      const samples = Array.from({ length: count }, () => packJob(SAMPLE_JOB, 'job'));
      await new Scheduler(this.workers, samples, order).prove(stopped).catch((error: TritonError) => {
        // The engine's limits and budget were set for the caller's jobs, and may rule the sample out.
        if (error.code !== 'LIMIT_EXCEEDED' && error.code !== 'BUDGET_TOO_SMALL') throw error;
      });
    });
  }

  /** Checks the options now. What they come to depends on whether there is still a GPU when the call has its turn. */
  #settingsFor(options: EstimateOptions): (jobs: number) => Pick<ProofOrder, 'settings' | 'resources'> {
    const chosenBytes = budgetOf(options) ?? this.#chosenBudget;
    const budget = { bytes: chosenBytes ?? this.#defaultBudget, chosen: chosenBytes !== undefined };
    const settings: Omit<JobSettings, 'budgetBytes'> = {
      exposeState: options.exposeState ?? false,
      security: resolveSecurityOptions(options),
      allowStorage: options.storage ?? this.#allowStorage,
    };
    return (jobs) => {
      const resources = new Resources(this.workers.settings, budget, jobs, this.workers.gpu !== undefined);
      return { settings: { ...settings, budgetBytes: resources.budgetBytes }, resources };
    };
  }

  #withJobs<Result>(
    jobs: PackedJob[],
    { signal }: RunOptions,
    work: (stopped: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    return this.calls.schedule(signal, work).finally(() => jobs.forEach(wipeSecrets));
  }

  async #proveEach(jobs: PackedJob[], options: ProveAllOptions, namesJobs: boolean): Promise<ProveResult[]> {
    const settle = this.#settingsFor(options);
    const { onCycles, onProgress, onProof, onTimeline } = options;
    const seed = seedOf(options);
    const timeline = onTimeline && new TimelineRecorder();
    timeline?.begin('Caller', namesJobs ? 'proveAll' : 'prove');
    try {
      return await this.#withJobs(jobs, options, (stopped) => {
        const order = { ...settle(jobs.length), seed, timeline, namesJobs, onCycles, onProgress, onProof };
        return new Scheduler(this.workers, jobs, order).prove(stopped);
      });
    } finally {
      seed?.fill(0);
      onTimeline?.(timeline!.toTimeline());
    }
  }
}

function cycleCounter({ onCycles }: RunOptions): CallExtras {
  return { onCycles: (cycles) => onCycles?.(cycles, 0) };
}

/** The timer also holds a Node process open, which the GPU's work in the background does not. */
function untilReady(starting: Promise<void> | undefined, stopped: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(deadline);
      resolve();
    };
    const deadline = setTimeout(finish, 1000 * GPU_PATIENCE_SECONDS);
    stopped.addEventListener('abort', finish);
    void Promise.resolve(starting).then(finish);
  });
}
