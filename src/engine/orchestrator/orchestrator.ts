import type { Remote } from 'comlink';
import { MemoryLedger } from '../../backend/memory-ledger.js';
import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import type { SecurityOptions } from '../../stark/parameters.js';
import { memoryNeeds, planMemory } from '../../stark/prover/plan.js';
import { verifyProof } from '../../stark/verifier.js';
import { completeInTasks } from '../../steps.js';
import { tallestTable } from '../../vm/heights.js';
import { measureInSteps } from '../../vm/measure.js';
import { runInSteps } from '../../vm/run.js';
import { chooseBackend } from '../backend-choice.js';
import { takeExecution, type PackedJob } from '../packed-job.js';
import type { AttemptResult, AttemptSettings, Calls, EngineSettings, JobSettings, Supervisor } from '../protocol.js';
import type { BackendInfo, Estimate, RunResult } from '../types.js';
import type { WorkerOverrides } from '../worker-overrides.js';
import { admit, planRequest } from './admission.js';
import { ProofAttempt } from './attempt.js';
import { GpuPool, WasmPool, type DevicePool } from './device-pool.js';

/** The engine's half in a worker: the VM, the plan, the prover and the verifier. */
export class Orchestrator implements Calls {
  readonly #supervisor: Remote<Supervisor>;
  readonly #ledger = new MemoryLedger();
  readonly #overrides: WorkerOverrides;
  #settings!: EngineSettings;
  #pool!: DevicePool;

  constructor(supervisor: Remote<Supervisor>, overrides: WorkerOverrides = {}) {
    this.#overrides = overrides;
    this.#supervisor = supervisor;
  }

  async open(settings: EngineSettings): Promise<BackendInfo> {
    this.#settings = settings;
    const choice = await chooseBackend(settings.backend, settings.gpu.acceptSoftwareGpu, this.#overrides.gpu);
    const { name, reason } = choice;
    if (name === 'webgpu') {
      this.#pool = new GpuPool(settings, this.#ledger, this.#overrides);
      return { name, adapter: choice.description, reason, threads: 0 };
    }
    this.#pool = new WasmPool(settings, this.#ledger, this.#overrides, this.#supervisor);
    return { name, adapter: 'CPU', reason, threads: settings.threads };
  }

  async run(job: PackedJob, exposeState: boolean): Promise<RunResult> {
    const { limits } = this.#settings;
    return completeInTasks(runInSteps(takeExecution(job, limits), { limits, exposeState }));
  }

  async estimate(job: PackedJob, settings: JobSettings): Promise<Estimate> {
    const { limits } = this.#settings;
    const { exposeState, budgetBytes, allowStorage } = settings;
    const measurement = await completeInTasks(measureInSteps(takeExecution(job, limits), { limits, exposeState }));
    const { output, cycles, programDigest, heights, log2PaddedHeight } = measurement;
    const request = planRequest(measurement, settings, await this.#pool.offer(budgetBytes));
    const memory = memoryNeeds(request);
    const fits = budgetBytes >= (allowStorage ? memory.leastBytes : memory.withoutStorageBytes);
    const plan = fits ? planMemory(request) : null;
    return {
      output,
      cycles,
      programDigest,
      heights,
      tallestTable: tallestTable(heights),
      log2PaddedHeight,
      memory,
      budgetBytes,
      plan: plan && { peakBytes: plan.peakBytes, storageBytes: plan.storageBytes },
    };
  }

  async admit(job: PackedJob, settings: JobSettings): Promise<number> {
    const { limits } = this.#settings;
    const offered = await this.#pool.offer(settings.budgetBytes);
    const options = { limits, exposeState: settings.exposeState };
    const { measurement } = await completeInTasks(admit(takeExecution(job, limits), job, options));
    const request = planRequest(measurement, settings, offered);
    planMemory(request);
    return request.parameters.traceLength;
  }

  prove(job: PackedJob, settings: AttemptSettings): Promise<AttemptResult> {
    const context = { pool: this.#pool, ledger: this.#ledger, limits: this.#settings.limits };
    return new ProofAttempt(context, settings, (progress) => void this.#supervisor.report(progress)).prove(job);
  }

  async verify(claim: Claim, proof: Proof, security: SecurityOptions): Promise<void> {
    verifyProof(claim, proof, security);
  }
}
