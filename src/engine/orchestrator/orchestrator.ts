import { MemoryLedger } from '../../backend/memory-ledger.js';
import { promptCollection } from '../../store/discard.js';
import { openLocalWasmDevice } from '../../backend/wasm/device.js';
import { chooseLimits } from '../../backend/webgpu/limits.js';
import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import { deriveParameters, type SecurityOptions } from '../../stark/parameters.js';
import { memoryNeeds } from '../../planning/plan.js';
import { verifyProof } from '../../stark/verifier/verify.js';
import { completeInTasks } from '../../steps.js';
import { onceRunIsLong, type RunOptions } from '../../vm/execution.js';
import { tallestTable } from '../../vm/heights.js';
import { measureInSteps } from '../../vm/measure.js';
import { runInSteps } from '../../vm/run.js';
import { chooseBackend } from '../backend-choice.js';
import { takeExecution, type PackedJob } from '../packed-job.js';
import type { GpuSearch } from '../platform.js';
import type {
  Admission,
  AdmissionRequest,
  AttemptRequest,
  AttemptResult,
  Calls,
  DeviceSpeed,
  EngineSettings,
  FoundGpu,
  JobSettings,
  Offer,
  Supervisor,
  Timed,
} from '../protocol.js';
import type { LineEnd } from '../relay.js';
import type { BackendName, Estimate, RunResult } from '../types.js';
import { discardWitness, type Witness } from '../witness.js';
import type { WorkerOverrides } from '../worker-overrides.js';
import { admit } from './admission.js';
import { ProofAttempt, stopwatch } from './attempt.js';
import { baseTableOf, fillWhole } from './base-tables.js';
import { Devices } from './devices.js';
import { bestPlan, planRequest, plansFor } from './planning.js';
import { SpanLog } from './span-log.js';
import { timeDevice } from './timed-run.js';

/** A thread that takes one step of one job at a time: the VM, the plan, the prover or the verifier. */
export class Orchestrator implements Calls {
  readonly spans = new SpanLog();

  readonly #supervisor: Omit<Supervisor, 'record'>;
  readonly #overrides: WorkerOverrides;
  #settings!: EngineSettings;
  #devices!: Devices;
  #attempt: ProofAttempt | undefined;

  constructor(supervisor: Omit<Supervisor, 'record'>, overrides: WorkerOverrides = {}) {
    this.#supervisor = supervisor;
    this.#overrides = overrides;
  }

  async open(settings: EngineSettings): Promise<void> {
    this.#settings = settings;
    this.#devices = new Devices(settings, this.#overrides, this.spans);
  }

  async findGpu(): Promise<GpuSearch<FoundGpu>> {
    const { backend, gpu } = this.#settings;
    const choice = await chooseBackend(backend, gpu.acceptSoftwareGpu, this.#overrides.gpu);
    if (choice.name === 'wasm') return { missing: choice.reason };
    const bufferBytes = chooseLimits(gpu.gpuLimits ?? 'best', choice.adapter.limits).maxStorageBufferBindingSize;
    const traits = { holdsMatrices: true, maxBufferWords: Math.floor(bufferBytes / 8) };
    return { found: { description: choice.description, traits } };
  }

  async startGpu(): Promise<void> {
    await this.#devices.gpu();
  }

  async timeDevices(): Promise<Record<BackendName, DeviceSpeed>> {
    const webgpu = await timeDevice(await this.#devices.gpu());
    return { webgpu, wasm: await timeDevice(openLocalWasmDevice(new MemoryLedger())) };
  }

  async connectWasmWorker(number: number, line: LineEnd): Promise<void> {
    this.#devices.connectWasmWorker(number, line);
  }

  async run(job: PackedJob, exposeState: boolean): Promise<RunResult> {
    const { limits } = this.#settings;
    return completeInTasks(runInSteps(takeExecution(job, limits), this.#runOptions(exposeState)));
  }

  async estimate(
    job: PackedJob,
    { exposeState, security, allowStorage }: JobSettings,
    offer: Offer,
  ): Promise<Estimate> {
    const { limits } = this.#settings;
    const measurement = await completeInTasks(
      measureInSteps(takeExecution(job, limits), this.#runOptions(exposeState)),
    );
    const { output, cycles, programDigest, heights, log2PaddedHeight, traceBytes } = measurement;
    const planned = { parameters: deriveParameters(security, log2PaddedHeight), traceBytes, allowStorage };
    const memory = memoryNeeds(planRequest(planned, offer));
    const fits = offer.budgetBytes >= (allowStorage ? memory.leastBytes : memory.withoutStorageBytes);
    const plan = fits ? bestPlan(planned, offer) : null;
    return {
      output,
      cycles,
      programDigest,
      heights,
      tallestTable: tallestTable(heights),
      log2PaddedHeight,
      memory,
      budgetBytes: offer.budgetBytes,
      plan: plan && { peakBytes: plan.peakBytes, storageBytes: plan.storageBytes },
    };
  }

  admit(job: PackedJob, request: AdmissionRequest): Promise<Timed & { admission: Admission; witness?: Witness }> {
    const { limits } = this.#settings;
    const { exposeState, security, allowStorage, offers, traceAllowanceBytes } = request;
    return this.#timed('execution', async () => {
      const steps = admit(takeExecution(job, limits), job, this.#runOptions(exposeState), traceAllowanceBytes);
      const { claim, measurement, trace } = await completeInTasks(steps);
      const witness = trace && { trace };
      try {
        const parameters = deriveParameters(security, measurement.log2PaddedHeight);
        const plans = plansFor({ parameters, traceBytes: measurement.traceBytes, allowStorage }, offers);
        return { admission: { claim, measurement, parameters, plans }, witness };
      } catch (error) {
        discardWitness(witness);
        throw error;
      }
    });
  }

  fill(witness: Witness, admission: AttemptRequest['admission']): Promise<Timed & { witness: Witness }> {
    return this.#timed('filling', async () => {
      const table = await completeInTasks(baseTableOf(witness, admission, this.#settings.limits));
      return { witness: await completeInTasks(fillWhole(table)) };
    });
  }

  prove(witness: Witness, request: AttemptRequest): Promise<AttemptResult> {
    const context = {
      devices: this.#devices,
      limits: this.#settings.limits,
      spans: this.spans,
      onStage: this.#overrides.onStage,
      report: this.#supervisor.report,
    };
    this.#attempt = new ProofAttempt(context, request);
    return this.#attempt.prove(witness);
  }

  async cancel(): Promise<void> {
    this.#attempt?.cancel();
  }

  async collectGarbage(): Promise<void> {
    promptCollection();
  }

  verify(claim: Claim, proof: Proof, security: SecurityOptions): Promise<Timed> {
    return this.#timed('verification', async () => {
      verifyProof(claim, proof, security);
      return {};
    });
  }

  #runOptions(exposeState: boolean): RunOptions {
    return { limits: this.#settings.limits, exposeState, onCycles: onceRunIsLong(this.#supervisor.countCycles) };
  }

  /** For a step that needs no device. */
  async #timed<Result>(name: string, work: () => Promise<Result>): Promise<Timed & Result> {
    const [start, lap] = [performance.now(), stopwatch()];
    try {
      return { ...(await work()), seconds: lap() };
    } finally {
      for (const track of [undefined, ' at work']) this.spans.addOwn(name, start, performance.now(), track);
    }
  }
}
