import { openStore } from '#platform/storage';
import type { Device, DeviceTraits } from '../../backend/device.js';
import type { MemoryLedger } from '../../backend/memory-ledger.js';
import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import { TritonError } from '../../errors.js';
import { SEED_BYTES } from '../../hash/seeded-stream.js';
import type { Limits } from '../../limits.js';
import { memoryNeeds, planMemory } from '../../stark/prover/plan.js';
import { proveTable, type ProofTask } from '../../stark/prover/prove.js';
import { verifyProof } from '../../stark/verifier.js';
import { completeInTasks } from '../../steps.js';
import { createBaseTable, type BaseTable } from '../../tables/base-table.js';
import { trace } from '../../vm/trace.js';
import { takeExecution, type PackedJob } from '../packed-job.js';
import type { AttemptProgress, AttemptResult, AttemptSettings } from '../protocol.js';
import type { Stage } from '../types.js';
import { admit, planRequest } from './admission.js';
import type { DevicePool } from './device-pool.js';
import { totalCounters } from './stats.js';

/** The fractions of an attempt's time at which the prover proper starts and ends. */
const PROVER_STARTS = 0.02;
const PROVER_ENDS = 0.99;
const REPORT_MILLISECONDS = 30;

/** Nearly every plan uses this many, so they need not wait for the plan. */
const EARLY_DEVICES = 2;

export interface AttemptContext {
  readonly pool: DevicePool;
  readonly ledger: MemoryLedger;
  readonly limits: Limits;
}

type Prepared = Pick<ProofTask, 'claim' | 'parameters' | 'plan' | 'traceBytes'>;

/** One try at one proof, from the job to a proof that has been verified. */
export class ProofAttempt {
  readonly #context: AttemptContext;
  readonly #settings: AttemptSettings;
  readonly #listener: (progress: AttemptProgress) => void;
  #reported: { stage: Stage; at: number } | undefined;
  /** Held only until the prover takes it, so that its memory is free for the later stages. */
  #table: BaseTable | undefined;

  constructor(context: AttemptContext, settings: AttemptSettings, listener: (progress: AttemptProgress) => void) {
    this.#context = context;
    this.#settings = settings;
    this.#listener = listener;
  }

  async prove(job: PackedJob): Promise<AttemptResult> {
    const { pool, ledger } = this.#context;
    const seed = this.#settings.seed ?? crypto.getRandomValues(new Uint8Array(SEED_BYTES));
    const lap = stopwatch();
    const { meter } = pool;
    const workedBefore = meter.seconds;
    let devices: Device[] | undefined;
    try {
      // Workers start, and shaders compile, while the VM runs.
      this.#report('execution', 0);
      const offered = await pool.offer(this.#settings.budgetBytes);
      await pool.start(Math.min(offered.length, EARLY_DEVICES));
      const prepared = await meter.throughout(() => this.#prepare(job, offered));
      const { claim, parameters, plan } = prepared;
      const execution = lap();

      this.#report('start-up', PROVER_STARTS / 2);
      devices = await pool.take(plan.workers);
      const startUp = lap();

      ledger.begin(this.#settings.budgetBytes);
      const { proof, stages } = await proveTable({
        ...prepared,
        createTable: () => meter.watch(this.#takeTable()),
        seed,
        devices,
        ledger,
        openStore,
        onProgress: (stage, fraction) => {
          if (stage !== this.#reported?.stage) pool.overrides.onStage?.(stage, { job: 0, claim });
          this.#report(stage, PROVER_STARTS + fraction * (PROVER_ENDS - PROVER_STARTS));
        },
      });
      const counters = totalCounters(devices.map((device) => device.counters));
      const proving = lap();

      this.#report('verification', PROVER_ENDS);
      // The devices wipe their memory meanwhile.
      await Promise.all([
        pool.reset(),
        Promise.resolve().then(() => meter.throughout(() => this.#verify(claim, proof))),
      ]);
      const verification = lap();

      this.#listener({ stage: 'verification', fraction: 1, usedBytes: ledger.usedBytes });
      const stats = {
        threads: offered[0].holdsTables ? 0 : plan.workers,
        log2PaddedHeight: parameters.log2PaddedHeight,
        seconds: execution + startUp + proving + verification,
        hostSeconds: meter.seconds - workedBefore,
        stages: { execution, 'start-up': startUp, ...stages, verification },
        peakBytes: ledger.peakBytes,
        budgetBytes: this.#settings.budgetBytes,
        storageBytes: plan.storageBytes,
        ...counters,
      };
      return { claim, proof, stats };
    } catch (error) {
      // A job that was refused has left nothing on the devices, and need not wait for their shaders.
      if (devices) await pool.reset().catch(() => {});
      throw error;
    } finally {
      seed.fill(0);
      this.#table?.wipe();
      pool.fault = undefined;
      // The next devices to be opened are not this proof's to pay for.
      ledger.begin(Infinity);
    }
  }

  /** Everything that can refuse a job comes before anything large is allocated. */
  async #prepare(job: PackedJob, offered: readonly DeviceTraits[]): Promise<Prepared> {
    const { pool, limits } = this.#context;
    const execution = takeExecution(job, limits);
    const options = { limits, exposeState: this.#settings.exposeState };
    const { claim, measurement } = await completeInTasks(admit(execution, job, options));
    const request = planRequest(measurement, this.#settings, offered);
    let plan = planMemory(request);
    if (this.#settings.frugal) {
      const needs = memoryNeeds(request);
      const leastBytes = request.allowStorage ? needs.leastBytes : needs.withoutStorageBytes;
      plan = planMemory({ ...request, budgetBytes: Math.max(leastBytes, plan.peakBytes / 2) });
    }
    await pool.start(plan.workers);
    const recorded = await completeInTasks(trace(execution, measurement));
    this.#table = await completeInTasks(createBaseTable(recorded, request.parameters.traceLength));
    return { claim, parameters: request.parameters, plan, traceBytes: measurement.traceBytes };
  }

  #takeTable(): BaseTable {
    const table = this.#table!;
    this.#table = undefined;
    return table;
  }

  #verify(claim: Claim, proof: Proof): void {
    try {
      verifyProof(claim, proof, this.#settings.security);
    } catch (error) {
      if (!(error instanceof TritonError) || error.code !== 'INVALID_PROOF') throw error;
      const message = `the device computed a wrong result, and the proof was withheld (${error.message})`;
      throw new TritonError('DEVICE_FAULT', message, { reason: error.details.reason });
    }
  }

  #report(stage: Stage, fraction: number): void {
    const { pool, ledger } = this.#context;
    if (stage === this.#settings.fault?.stage) pool.fault = this.#settings.fault.kind;
    const at = performance.now();
    if (stage === this.#reported?.stage && at < this.#reported.at + REPORT_MILLISECONDS) return;
    this.#reported = { stage, at };
    this.#listener({ stage, fraction, usedBytes: ledger.usedBytes });
  }
}

/** Each call gives the seconds since the last. */
function stopwatch(): () => number {
  let last = performance.now();
  return () => {
    const start = last;
    last = performance.now();
    return (last - start) / 1000;
  };
}
