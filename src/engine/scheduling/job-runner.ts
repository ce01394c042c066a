import { TritonError } from '../../errors.js';
import type { MemoryPlan } from '../../planning/plan.js';
import type { AttemptProgress, AttemptRequest, JobSettings, Offer } from '../protocol.js';
import type { CallExtras, RemoteOrchestrator } from '../threads/remote-orchestrator.js';
import type { Workers } from '../threads/workers.js';
import type { TimelineRecorder } from '../timeline.js';
import type { BackendName, Progress, ProveResult, Stage } from '../types.js';
import { movedBuffers, witnessBytes } from '../witness.js';
import type { Resources } from './resources.js';
import type { ScheduledJob } from './scheduled-job.js';

/** What a call asks of its proofs. */
export interface ProofOrder {
  readonly settings: JobSettings;
  readonly resources: Resources;
  readonly seed?: Uint8Array;
  readonly timeline?: TimelineRecorder;
  /** Under `auto`, the one backend that is to be used. */
  readonly only?: BackendName;
  /** Whether an error names the job that it is about. */
  readonly namesJobs?: boolean;
  readonly onCycles?: (cycles: number, job: number) => void;
  readonly onProgress?: (progress: Progress) => void;
  readonly onProof?: (result: ProveResult, job: number) => void;
}

/** Takes a job through one step at one orchestrator, and reports its progress. The scheduler says when and where. */
export class JobRunner {
  readonly #workers: Workers;
  readonly #jobs: readonly ScheduledJob[];
  readonly #order: ProofOrder;
  readonly #emit: (progress: Progress) => void;

  constructor(workers: Workers, jobs: readonly ScheduledJob[], order: ProofOrder, emit: (progress: Progress) => void) {
    this.#workers = workers;
    this.#jobs = jobs;
    this.#order = order;
    this.#emit = emit;
  }

  async check(job: ScheduledJob, orchestrator: RemoteOrchestrator, offers: Offer[]): Promise<void> {
    job.phase = 'checking';
    const request = { ...this.#order.settings, offers, traceAllowanceBytes: job.grantedBytes };
    const onCycles = (cycles: number): void => this.#order.onCycles?.(cycles, job.index);
    const checking = orchestrator.call('admit', [job.packed, request], { ...this.#extras(job), onCycles });
    this.#report(job, 'execution');
    const { admission, witness, seconds } = await checking;
    Object.assign(job, { admission, witness, preparationSeconds: seconds, phase: 'admitted' });
  }

  async fill(job: ScheduledJob, orchestrator: RemoteOrchestrator): Promise<void> {
    job.phase = 'filling';
    const given = job.takeWitness();
    const extras = { ...this.#extras(job), moved: movedBuffers(given) };
    const { witness, seconds } = await orchestrator.call('fill', [given, admitted(job)], extras);
    Object.assign(job, { witness, preparationSeconds: job.preparationSeconds + seconds, phase: 'admitted' });
  }

  async prove(
    job: ScheduledJob,
    orchestrator: RemoteOrchestrator,
    backend: BackendName,
    plan: MemoryPlan,
  ): Promise<void> {
    const { seed, resources } = this.#order;
    const attempt = {
      backend,
      orchestrator,
      reason: this.#reason(job, backend),
      fraction: 0,
      shared: false,
      cancelled: false,
    };
    job.phase = 'proving';
    job.attempt = attempt;
    const sharers = this.#jobs.filter((other) => other.phase === 'proving' && other.attempt!.backend === backend);
    if (sharers.length > 1) for (const sharer of sharers) sharer.attempt!.shared = true;

    // After a fault, an attempt spreads over what is left of the job's share.
    const start = job.fraction;
    const onProgress = ({ stage, fraction, usedBytes }: AttemptProgress): void => {
      attempt.fraction = fraction;
      job.fraction = Math.max(job.fraction, start + fraction * (1 - start));
      job.usedBytes = usedBytes;
      this.#report(job, stage);
    };
    const devices =
      backend === 'webgpu'
        ? backend
        : this.#workers.cpu.lendWasmWorkers(orchestrator, plan.workers, resources.wasmWorkers);
    const request = { job: job.index, admission: admitted(job), plan, devices, grantedBytes: job.grantedBytes, seed };
    const witness = job.takeWitness();
    const extras = { ...this.#extras(job), moved: movedBuffers(witness), onProgress };
    const result = await orchestrator.call('prove', [witness, request], extras).finally(() => {
      if (!resources.collectsGarbage) return;
      orchestrator.tell('collectGarbage', []);
      if (devices !== 'webgpu') this.#workers.cpu.collectGarbage(devices);
    });
    job.attempt.result = result;
    job.phase = 'unverified';
    // A warm-up runs code that is not yet optimized, so its times would mislead the forecast.
    if (attempt.shared || this.#order.only) return;
    // The wait for workers or shaders says nothing of their speed.
    const seconds = result.stats.seconds - result.stats.stages['start-up'];
    this.#workers.gpu?.speeds?.learn(backend, job.admission!.parameters, plan.workers, seconds);
  }

  async verify(job: ScheduledJob, orchestrator: RemoteOrchestrator): Promise<void> {
    job.phase = 'verifying';
    const { security, budgetBytes } = this.#order.settings;
    const { backend, reason, result } = job.attempt!;
    const { claim } = job.admission!;
    // From another process, the words arrive as a view of a larger message.
    const proof = { words: result!.proof.words.slice() };
    const verifying = orchestrator.call('verify', [claim, proof, security], this.#extras(job));
    this.#report(job, 'verification', result!.usedBytes);
    const { seconds } = await verifying.catch(blameDevice);

    const { stats } = result!;
    const { preparationSeconds, recoveries } = job;
    job.result = {
      claim,
      proof,
      stats: {
        backend,
        adapter: this.#workers.describe(backend).adapter,
        reason,
        ...stats,
        seconds: preparationSeconds + stats.seconds + seconds,
        hostSeconds: preparationSeconds + stats.hostSeconds + seconds,
        stages: { ...stats.stages, execution: preparationSeconds + stats.stages.execution, verification: seconds },
        budgetBytes,
        recoveries,
      },
    };
    job.phase = 'done';
    job.fraction = 1;
    this.#report(job, 'verification', result!.usedBytes);
  }

  #reason(job: ScheduledJob, backend: BackendName): string {
    const { gpu } = this.#workers;
    const { reason } = this.#workers.describe(backend);
    if (!gpu?.speeds) return reason;
    if (!gpu.ready) return `the GPU is compiling its shaders again, and Wasm need not wait; ${reason}`;
    if (job.admission!.plans.webgpu.length === 0) return `the job does not fit the GPU; ${reason}`;
    return `it should end the job first: ${gpu.speeds.describe(job.admission!.parameters)}`;
  }

  #extras({ index }: ScheduledJob): CallExtras {
    const recorder = this.#order.timeline;
    return { timeline: recorder && { recorder, job: index } };
  }

  #report({ index }: ScheduledJob, stage: Stage, leastUsedBytes = 0): void {
    const sum = (term: (job: ScheduledJob) => number): number =>
      this.#jobs.reduce((total, job) => total + term(job), 0);
    const usedBytes = sum((job) => job.usedBytes + witnessBytes(job.witness));
    this.#emit({
      stage,
      // No job has any progress before all have their rows.
      fraction: sum((job) => job.rows * job.fraction) / (sum((job) => job.rows) || 1),
      job: index,
      usedBytes: Math.max(usedBytes, leastUsedBytes),
      budgetBytes: this.#order.settings.budgetBytes,
    });
  }
}

function admitted(job: ScheduledJob): AttemptRequest['admission'] {
  const { claim, measurement, parameters } = job.admission!;
  return { claim, measurement, parameters };
}

function blameDevice(error: unknown): never {
  if (!(error instanceof TritonError) || error.code !== 'INVALID_PROOF') throw error;
  const message = `the device computed a wrong result, and the proof was withheld (${error.message})`;
  throw new TritonError('DEVICE_FAULT', message, { reason: error.details.reason });
}
