import { TritonError } from '../../errors.js';
import type { PackedJob } from '../packed-job.js';
import type { GpuWorker } from '../threads/gpu-worker.js';
import type { RemoteOrchestrator } from '../threads/remote-orchestrator.js';
import type { Workers } from '../threads/workers.js';
import type { BackendName, ProveResult } from '../types.js';
import { BudgetShares } from './budget-shares.js';
import { JobRunner, type ProofOrder } from './job-runner.js';
import { placeJobs } from './placement.js';
import { isDeviceFailure, nextStep } from './recovery.js';
import { ScheduledJob, type Phase } from './scheduled-job.js';

/** Proves the jobs of one call. Whenever a step ends, it gives each idle orchestrator the most urgent step that fits the budget. */
export class Scheduler {
  readonly #workers: Workers;
  readonly #order: ProofOrder;
  readonly #jobs: ScheduledJob[];
  readonly #runner: JobRunner;
  readonly #shares: BudgetShares;
  #settle: { resolve(results: ProveResult[]): void; reject(error: unknown): void } | undefined;
  /** The first job that was refused. Those before it are still checked, so that the error does not depend on timing. */
  #refusal: { readonly job: ScheduledJob; readonly error: unknown } | undefined;
  /** After a fault on Wasm, the proofs under way may finish, and then the workers are replaced. */
  #wasmWorkers: 'trusted' | 'suspect' | 'ending' = 'trusted';
  #memoryWasRefused = false;

  constructor(workers: Workers, jobs: readonly PackedJob[], order: ProofOrder) {
    this.#workers = workers;
    this.#order = order;
    this.#jobs = jobs.map((job, index) => new ScheduledJob(index, job));
    this.#runner = new JobRunner(workers, this.#jobs, order, (progress) =>
      this.#tell(() => order.onProgress?.(progress)),
    );
    this.#shares = new BudgetShares(this.#jobs, order.resources.usableBytes);
  }

  prove(stopped: AbortSignal): Promise<ProveResult[]> {
    return new Promise((resolve, reject) => {
      if (this.#jobs.length === 0) return resolve([]);
      this.#settle = { resolve, reject };
      stopped.addEventListener('abort', () => this.#fail(stopped.reason));
      const { orchestrators, wasmWorkers } = this.#order.resources;
      this.#workers.cpu.start(orchestrators, wasmWorkers);
      this.#startGpu();
      this.#advance();
    });
  }

  get #isAuto(): boolean {
    return this.#workers.settings.backend === 'auto';
  }

  get #gpu(): GpuWorker | undefined {
    return this.#order.only === 'wasm' ? undefined : this.#workers.gpu;
  }

  #startGpu(): void {
    if (!this.#gpu || this.#gpu.ready) return;
    const endSpan = this.#order.timeline?.begin('GPU start-up', 'compiling, testing and timing');
    void this.#gpu.start().then(() => {
      endSpan?.();
      this.#advance();
    });
  }

  #in(...phases: Phase[]): ScheduledJob[] {
    return this.#jobs.filter(({ phase }) => phases.includes(phase));
  }

  #provingOn(backend: BackendName): ScheduledJob[] {
    return this.#in('proving').filter(({ attempt }) => attempt!.backend === backend);
  }

  /** Gives none once the call is over, so that a callback that ends it also ends the loops that start steps. */
  #idleCpu(): RemoteOrchestrator | undefined {
    if (!this.#settle || this.#wasmWorkers === 'ending') return undefined;
    return this.#workers.cpu.idleOrchestrator(this.#order.resources.orchestrators);
  }

  #idleGpu(): RemoteOrchestrator | undefined {
    const gpu = this.#gpu;
    return this.#settle && gpu && !gpu.busy && (gpu.ready || !this.#isAuto) ? gpu.orchestrator : undefined;
  }

  /** For a step that needs no device. Under `auto`, the GPU's orchestrator takes none. */
  #idleForAnything(): RemoteOrchestrator | undefined {
    return this.#idleCpu() ?? (this.#isAuto ? undefined : this.#idleGpu());
  }

  #advance(): void {
    if (!this.#settle) return;
    if (this.#in('done').length === this.#jobs.length) return this.#succeed();
    if (this.#wasmWorkers === 'suspect' && !this.#workers.cpu.busy) this.#replaceWasmWorkers();

    const refusal = this.#refusal;
    const toCheck = this.#in('unchecked', 'checking').filter(({ index }) => index < (refusal?.job.index ?? Infinity));
    if (refusal && toCheck.length === 0) return this.#fail(refusal.error, refusal.job);
    this.#startChecks(toCheck.filter(({ phase }) => phase === 'unchecked'));
    if (refusal || this.#jobs.some(({ admission }) => !admission)) return;

    // A finished proof is handed over before anything else takes an orchestrator, except that a GPU never waits.
    const places = this.#place();
    const gpuWaitsForMemory = this.#startOnGpu(places.webgpu);
    this.#startVerifications();
    if (!gpuWaitsForMemory) this.#startOnWasm(places.wasm);
    this.#startFilling(places.webgpu);
  }

  #startChecks(jobs: ScheduledJob[]): void {
    for (const job of jobs.sort((a, b) => b.inputWords - a.inputWords)) {
      const orchestrator = this.#idleForAnything();
      if (!orchestrator) return;
      const offer = (backend: BackendName) =>
        this.#order.resources.offer(
          backend === 'webgpu' ? this.#gpu!.found.traits : undefined,
          job.hasRunOutOfMemoryOn(backend),
        );
      const backends: BackendName[] = this.#workers.settings.backend === 'webgpu' ? [] : ['wasm'];
      if (this.#gpu) backends.push('webgpu');
      if (!job.admission) this.#shares.grantTrace(job);
      this.#watch(job, orchestrator, this.#runner.check(job, orchestrator, backends.map(offer)));
    }
  }

  /** The jobs that wait, by backend and the tallest first. It stops proofs on Wasm that the GPU would end sooner. */
  #place(): Record<BackendName, ScheduledJob[]> {
    const waiting = this.#in('admitted').sort((a, b) => b.rows - a.rows);
    const gpu = this.#gpu;
    if (this.#workers.settings.backend === 'webgpu') return { webgpu: waiting, wasm: [] };
    if (!gpu?.ready || !gpu.speeds) return { webgpu: [], wasm: waiting };

    const { speeds } = gpu;
    const secondsLeft = ({ admission, phase, attempt }: ScheduledJob, backend: BackendName): number => {
      const [plan] = admission!.plans[backend];
      if (!plan) return Infinity;
      const done = phase === 'proving' && attempt!.backend === backend && !attempt!.cancelled ? attempt!.fraction : 0;
      return (1 - done) * speeds.seconds(backend, admission!.parameters, plan.workers);
    };
    const movable = [...waiting, ...this.#in('filling'), ...this.#provingOn('wasm')];
    const wasmPenalty = this.#order.only === 'webgpu' ? Infinity : 1;
    const places = placeJobs(
      movable.map((job) => ({ wasm: wasmPenalty * secondsLeft(job, 'wasm'), webgpu: secondsLeft(job, 'webgpu') })),
      { wasm: 0, webgpu: this.#provingOn('webgpu').reduce((sum, job) => sum + secondsLeft(job, 'webgpu'), 0) },
    );
    for (const [index, { phase, attempt }] of movable.entries()) {
      if (phase !== 'proving' || places[index] === 'wasm' || attempt!.cancelled) continue;
      attempt!.cancelled = true;
      attempt!.orchestrator.tell('cancel', []);
    }
    const placed = (backend: BackendName): ScheduledJob[] => waiting.filter((_, index) => places[index] === backend);
    return { webgpu: placed('webgpu'), wasm: placed('wasm') };
  }

  /** Takes a table that is ready; else the shortest job, which leaves the taller ones to be filled meanwhile. */
  #startOnGpu(jobs: ScheduledJob[]): boolean {
    const job = jobs.find(({ isFilled }) => isFilled) ?? jobs.findLast(() => true);
    const orchestrator = job && this.#idleGpu();
    // With no other thread to verify it, a finished proof comes first.
    const mustVerify = this.#order.resources.orchestrators === 0 && this.#in('unverified').length > 0;
    return orchestrator !== undefined && !mustVerify && !this.#startProof(job!, orchestrator, 'webgpu');
  }

  /** The tallest job starts first, so that the others fill its gaps. One orchestrator alone keeps the caller's order. */
  #startOnWasm(jobs: ScheduledJob[]): void {
    if (this.#order.resources.orchestrators === 1) jobs.sort((a, b) => a.index - b.index);
    for (const job of jobs) {
      const orchestrator = this.#wasmWorkers === 'trusted' ? this.#idleCpu() : undefined;
      if (!orchestrator) return;
      this.#startProof(job, orchestrator, 'wasm');
    }
  }

  #startProof(job: ScheduledJob, orchestrator: RemoteOrchestrator, backend: BackendName): boolean {
    if (this.#memoryWasRefused && this.#in('proving').length > 0) return false;
    const plan = this.#shares.grantProof(job, backend);
    if (plan) this.#watch(job, orchestrator, this.#runner.prove(job, orchestrator, backend, plan));
    return plan !== undefined;
  }

  #startFilling(jobs: ScheduledJob[]): void {
    for (const job of jobs) {
      if (job.phase !== 'admitted' || job.isFilled || !this.#gpu?.busy || this.#wasmWorkers !== 'trusted') continue;
      const orchestrator = this.#idleCpu();
      if (orchestrator && this.#shares.grantFilling(job))
        this.#watch(job, orchestrator, this.#runner.fill(job, orchestrator));
    }
  }

  #startVerifications(): void {
    for (const job of this.#in('unverified')) {
      const orchestrator = this.#idleForAnything();
      if (orchestrator) this.#watch(job, orchestrator, this.#runner.verify(job, orchestrator));
    }
  }

  #watch(job: ScheduledJob, orchestrator: RemoteOrchestrator, step: Promise<void>): void {
    const ended = (failure?: { error: unknown }): void => {
      job.grantedBytes = job.usedBytes = 0;
      if (!this.#settle) return job.dropWitness();
      if (failure) this.#recover(job, orchestrator, failure.error);
      else if (job.phase === 'done') this.#tell(() => this.#order.onProof?.(job.result!, job.index));
      this.#advance();
    };
    step
      .then(
        () => ended(),
        (error: unknown) => ended({ error }),
      )
      .catch((error: unknown) => this.#fail(error));
  }

  /** A device that has failed is never used again. Under `auto`, the job begins again on another. */
  #recover(job: ScheduledJob, orchestrator: RemoteOrchestrator, error: unknown): void {
    const { phase, attempt } = job;
    if (phase === 'proving' && attempt!.cancelled && (error as TritonError).code === 'ABORTED') {
      job.phase = 'admitted';
    } else if (isDeviceFailure(error)) {
      // A proof that does not verify is the fault of the device that made it.
      const isProofAtFault = phase === 'proving' || (phase === 'verifying' && error.code === 'DEVICE_FAULT');
      const culprit = isProofAtFault ? attempt! : { backend: 'wasm' as const, orchestrator };
      job.recoveries.push({ backend: culprit.backend, code: error.code, message: error.message });
      this.#order.timeline?.begin('Faults', `${error.code} on ${culprit.backend}`, job.index)();
      const step = this.#isAuto ? nextStep(job.recoveries) : 'give up';
      if (step === 'give up') {
        void (this.#isAuto ? this.#workers.cpu : this.#workers).end(error);
        return this.#fail(error, job);
      }
      if (culprit.backend === 'wasm') this.#wasmWorkers = 'suspect';
      else if (step === 'wasm') this.#workers.gpu?.giveUp(`WebGPU failed: ${error.message}`, error);
      else if (this.#gpu?.isRunBy(culprit.orchestrator))
        void this.#gpu.end(error).then(() => this.#settle && this.#startGpu());
      this.#memoryWasRefused ||= error.code === 'ALLOCATION_FAILED';
      // Checking a job again plans it again, with half the memory.
      const mustPlan = phase === 'checking' || error.code === 'ALLOCATION_FAILED';
      job.phase = mustPlan ? 'unchecked' : phase === 'verifying' && !isProofAtFault ? 'unverified' : 'admitted';
    } else if (phase === 'checking') {
      job.phase = 'unchecked';
      if (job.index < (this.#refusal?.job.index ?? Infinity)) this.#refusal = { job, error };
    } else {
      this.#fail(error, job);
    }
  }

  #replaceWasmWorkers(): void {
    this.#wasmWorkers = 'ending';
    void this.#workers.cpu.end(undefined).then(() => {
      this.#wasmWorkers = 'trusted';
      this.#advance();
    });
  }

  /** A callback that throws ends the call with what it threw. */
  #tell(callback: () => void): void {
    try {
      if (this.#settle) callback();
    } catch (error) {
      this.#fail(error);
    }
  }

  #succeed(): void {
    this.#settle!.resolve(this.#jobs.map(({ result }) => result!));
    this.#end(undefined);
  }

  #fail(error: unknown, job?: ScheduledJob): void {
    if (!this.#settle) return;
    this.#settle.reject(job && this.#order.namesJobs ? namingJob(error, job.index) : error);
    this.#end(error);
  }

  #end(error: unknown): void {
    this.#settle = undefined;
    for (const job of this.#jobs) job.dropWitness();
    if (this.#wasmWorkers === 'suspect') void this.#workers.cpu.end(error);
    this.#workers.interrupt(error);
  }
}

function namingJob(error: unknown, job: number): unknown {
  if (!(error instanceof TritonError)) return error;
  return new TritonError(error.code, `jobs[${job}]: ${error.message}`, { ...error.details, job });
}
