import { openStore } from '#platform/storage';
import type { Device } from '../../backend/device.js';
import { TritonError } from '../../errors.js';
import { SEED_BYTES } from '../../hash/seeded-stream.js';
import type { Limits } from '../../limits.js';
import { proveTable } from '../../stark/prover/prove.js';
import { completeInTasks } from '../../steps.js';
import type { BaseTable } from '../../tables/base-table.js';
import type { AttemptProgress, AttemptRequest, AttemptResult } from '../protocol.js';
import type { Stage } from '../types.js';
import { discardWitness, witnessBytes, type Witness } from '../witness.js';
import type { WorkerOverrides } from '../worker-overrides.js';
import { baseTableOf } from './base-tables.js';
import type { Devices } from './devices.js';
import type { SpanLog } from './span-log.js';
import { totalCounters } from './stats.js';

/** The fractions of an attempt's time at which the prover proper starts and ends. */
const PROVER_STARTS = 0.02;
const PROVER_ENDS = 0.99;
const REPORT_MILLISECONDS = 30;

export interface AttemptContext {
  readonly devices: Pick<Devices, 'ledger' | 'meter' | 'take'>;
  readonly limits: Limits;
  readonly spans: SpanLog;
  readonly onStage?: WorkerOverrides['onStage'];
  readonly report: (progress: AttemptProgress) => void;
}

/** One try at one proof, from a witness to a proof that has yet to be verified. */
export class ProofAttempt {
  readonly #context: AttemptContext;
  readonly #request: AttemptRequest;
  #stage: { readonly name: Stage; readonly start: number; reportedAt: number } | undefined;
  #cancelled = false;
  /** Held only until the prover has read it, so that its memory is free for the later stages. */
  #table: BaseTable | undefined;
  #tableBytes = 0;

  constructor(context: AttemptContext, request: AttemptRequest) {
    this.#context = context;
    this.#request = request;
  }

  cancel(): void {
    this.#cancelled = true;
  }

  async prove(witness: Witness): Promise<AttemptResult> {
    const { ledger, meter } = this.#context.devices;
    const { admission, plan, grantedBytes } = this.#request;
    const seed = this.#request.seed ?? crypto.getRandomValues(new Uint8Array(SEED_BYTES));
    const [lap, workedBefore] = [stopwatch(), meter.seconds];
    let devices: Device[] = [];
    try {
      // Workers start, and shaders compile, while the table is made.
      const starting = this.#context.devices.take(this.#request.devices);
      starting.catch(() => {});
      this.#report('execution', 0);
      await meter.throughout(() => this.#createTable(witness));
      const execution = lap();

      this.#report('start-up', PROVER_STARTS / 2);
      devices = await starting;
      const startUp = lap();

      // A self-test is not this proof's to pay for.
      ledger.begin(grantedBytes);
      const { proof, stages, storageBytes } = await proveTable({
        ...admission,
        plan,
        createTable: () => this.#lendTable(),
        traceBytes: 0,
        seed,
        devices: devices.map((device) => this.#cancellable(device)),
        ledger,
        openStore,
        onProgress: (stage, fraction) => this.#report(stage, PROVER_STARTS + fraction * (PROVER_ENDS - PROVER_STARTS)),
      });
      const counters = totalCounters(devices.map((device) => device.counters));
      const { peakBytes } = ledger;
      await Promise.all(devices.splice(0).map((device) => device.reset()));
      const stats = {
        threads: this.#request.devices === 'webgpu' ? 0 : plan.workers,
        log2PaddedHeight: admission.parameters.log2PaddedHeight,
        seconds: execution + startUp + lap(),
        hostSeconds: meter.seconds - workedBefore,
        stages: { execution, 'start-up': startUp, ...stages, verification: 0 },
        peakBytes,
        storageBytes,
        ...counters,
      };
      return { proof, stats, usedBytes: ledger.usedBytes };
    } finally {
      this.#endStage();
      seed.fill(0);
      this.#wipeTable();
      discardWitness(witness);
      await Promise.allSettled(devices.map((device) => device.reset()));
      ledger.begin(Infinity);
    }
  }

  async #createTable(witness: Witness): Promise<void> {
    const { admission } = this.#request;
    const bytes = 'filled' in witness ? witnessBytes(witness) : admission.measurement.traceBytes;
    this.#context.devices.ledger.charge(bytes, 'the execution trace');
    this.#tableBytes = bytes;
    const table = await completeInTasks(baseTableOf(witness, admission, this.#context.limits));
    this.#table = { ...table, wipe: () => (table.wipe(), discardWitness(witness)) };
  }

  #lendTable(): BaseTable {
    const fill: BaseTable['fill'] = (...block) => this.#table!.fill(...block);
    return this.#context.devices.meter.watch({ rows: this.#table!.rows, fill, wipe: () => this.#wipeTable() });
  }

  #wipeTable(): void {
    this.#table?.wipe();
    this.#table = undefined;
    this.#context.devices.ledger.release(this.#tableBytes);
    this.#tableBytes = 0;
  }

  /** Every pass waits on `finish`, and cleans up after a device that fails there. */
  #cancellable(device: Device): Device {
    const finish = async (): Promise<void> => {
      // What is queued must still be sent, or the tiles that were lent with it would never come back.
      await device.finish();
      if (this.#cancelled) throw new TritonError('ABORTED', 'the attempt was cancelled');
    };
    return new Proxy(device, { get: (_, name) => (name === 'finish' ? finish : Reflect.get(device, name)) });
  }

  #report(stage: Stage, fraction: number): void {
    const now = performance.now();
    if (stage !== this.#stage?.name) {
      this.#endStage();
      this.#stage = { name: stage, start: performance.now(), reportedAt: -Infinity };
      this.#context.onStage?.(stage, { job: this.#request.job, claim: this.#request.admission.claim });
    }
    if (now < this.#stage.reportedAt + REPORT_MILLISECONDS) return;
    this.#stage.reportedAt = now;
    this.#context.report({ stage, fraction, usedBytes: this.#context.devices.ledger.usedBytes });
  }

  #endStage(): void {
    if (this.#stage) this.#context.spans.addOwn(this.#stage.name, this.#stage.start, performance.now());
  }
}

/** Each call gives the seconds since the last. */
export function stopwatch(): () => number {
  let last = performance.now();
  return () => {
    const start = last;
    last = performance.now();
    return (last - start) / 1000;
  };
}
