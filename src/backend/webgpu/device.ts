import { TritonError } from '../../errors.js';
import { emptyCounters, type Device, type DeviceCounters } from '../device.js';
import type { BufferId, KernelCall, KernelName, Region } from '../kernels.js';
import type { MemoryLedger } from '../memory-ledger.js';
import { Buffers, type DeviceBuffer } from './buffers.js';
import type { Dispatch } from './dispatch.js';
import { READBACK_BYTES, RESIDENT_BYTES } from './footprint.js';
import { Health } from './health.js';
import { KernelTimer, type TimerParts } from './kernel-timer.js';
import type { Sizes, SplitLimits } from './limits.js';
import { MemoryAccount } from './memory-account.js';
import { compilePipelines, type Pipelines } from './pipelines.js';
import { Planner } from './planner.js';
import { Readback, readbackBuffer } from './readback.js';
import { Submitter, type SubmissionListener } from './submitter.js';
import { TaskQueue } from './task-queue.js';
import { Upload } from './upload.js';

/** A task of the queue, which yields what it must wait for. */
type Waits = Generator<Promise<unknown>>;

export interface DeviceSetup {
  readonly ledger: MemoryLedger;
  readonly limits: SplitLimits;
  readonly sizes: Sizes;
  readonly timer?: TimerParts;
  readonly onSubmission?: SubmissionListener;
}

/** Its first failure is final: the GPU device is destroyed, the ledger is released, and every later call fails alike. */
export class WebGpuDevice implements Device {
  readonly holdsMatrices = true;
  readonly maxBufferWords: number;
  readonly counters: DeviceCounters = emptyCounters();
  /** Resolves when every kernel is compiled. Calls need not wait for it. */
  readonly ready: Promise<void>;

  readonly #health: Health;
  readonly #account: MemoryAccount;
  readonly #queue: TaskQueue;
  readonly #pipelines: Pipelines;
  readonly #timer?: KernelTimer;
  readonly #submitter: Submitter;
  readonly #buffers: Buffers;
  readonly #readback: Readback;
  #planner: Planner;
  /** The readback that the reads of this synchronous run will share. */
  #nextReadback?: Promise<void>;
  #readbacksAwaited = 0;
  /** Kernels that are still in the queue when this is set need not run. */
  #epoch = { abandoned: false };

  constructor(gpu: GPUDevice, { ledger, limits, sizes, timer, onSubmission }: DeviceSetup) {
    this.maxBufferWords = Math.floor(limits.maxStorageBufferBindingSize / 8);
    this.#account = new MemoryAccount(ledger);
    this.#account.chargeStaging(RESIDENT_BYTES, 'the GPU device');
    const health = (this.#health = new Health(gpu));
    health.onFailure(() => {
      gpu.destroy();
      this.#account.close();
    });
    this.#queue = new TaskQueue(health);
    this.#timer = timer && new KernelTimer(health, this.counters, timer);
    this.#submitter = new Submitter(
      health,
      this.counters,
      limits.maxComputeWorkgroupsPerDimension,
      this.#timer,
      onSubmission,
    );
    this.#buffers = new Buffers(gpu, this.#queue, this.#submitter, this.#account);
    this.#readback = new Readback(health, this.counters, readbackBuffer(gpu, 'readback', READBACK_BYTES));
    this.#planner = new Planner(this, sizes);
    this.#pipelines = compilePipelines(health, sizes);
    this.ready = Promise.all(Object.values(this.#pipelines).map(({ compiled }) => compiled)).then(() => {});
    // Nobody has to await `ready`: the next call that waits reports the same failure.
    this.ready.catch(() => {});
  }

  allocate(words: number, label: string): BufferId {
    this.#health.check();
    if (words > this.maxBufferWords) {
      const details = { requestedBytes: 8 * words, largestBytes: 8 * this.maxBufferWords };
      const message = `${label}: expected a buffer of at most ${details.largestBytes} bytes, got ${details.requestedBytes}`;
      throw new TritonError('ALLOCATION_FAILED', message, details);
    }
    return this.#buffers.allocate(8 * words, label);
  }

  /** Works on a failed device too, so that cleaning up never hides the failure. */
  free(buffer: BufferId): void {
    this.#buffers.free(buffer);
  }

  write(target: Region, columns: readonly BigUint64Array[]): void {
    this.#health.check();
    const buffer = this.#buffers.get(target.buffer);
    const upload = new Upload(this.#health, this.#account, target, columns);
    this.#queue.add(() => {
      upload.encode(this.#submitter.encoder(), buffer.handle!);
      this.counters.bytesUploaded += upload.bytes;
      this.#submitter.whenSubmitted(() => upload.erase());
    });
  }

  read(source: Region, columns: readonly BigUint64Array[]): Promise<void> {
    const buffer = this.#buffers.get(source.buffer);
    const arrays = [...columns];
    this.#queue.add(() => this.#capture(buffer, source, arrays));
    if (this.#nextReadback === undefined) {
      this.#readbacksAwaited++;
      this.#nextReadback = Promise.resolve()
        .then(() => {
          this.#nextReadback = undefined;
          return this.#waitFor(() => this.#deliver());
        })
        .finally(() => this.#readbacksAwaited--);
    }
    return this.#nextReadback;
  }

  /** Columns that adjoin are copied as one. */
  *#capture(buffer: DeviceBuffer, { offset, rows, stride }: Region, columns: readonly BigUint64Array[]): Waits {
    const [runs, runWords] = stride === rows ? [1, columns.length * rows] : [columns.length, rows];
    for (let run = 0; run < runs; run++) {
      for (let done = 0; done < runWords;) {
        if (this.#readback.roomBytes === 0) yield this.#deliver();
        const [firstCell, count] = [run * rows + done, Math.min(runWords - done, this.#readback.roomBytes / 8)];
        this.#readback.capture(
          this.#submitter.encoder(),
          buffer.handle!,
          offset + run * stride + done,
          count,
          (words) => fillCells(columns, rows, firstCell, words),
        );
        done += count;
      }
    }
  }

  /** One wait for all that has been captured. */
  #deliver(): Promise<unknown> {
    const submitted = this.#submitter.flush();
    if (!this.#readback.empty || this.#timer?.readback.empty === false) this.counters.readbacks++;
    return Promise.all([submitted, this.#readback.deliver(submitted), this.#timer?.deliver(submitted)]);
  }

  run(call: KernelCall): void {
    this.#health.check();
    const epoch = this.#epoch;
    for (const work of this.#planner.plan(call)) {
      const { bufferNames } = this.#pipelines[work.shader];
      const buffers = bufferNames.map((name) => this.#buffers.get((work.args[name] as Region).buffer));
      this.#queue.add(() => this.#dispatch(call.kernel, work, buffers, epoch));
    }
  }

  *#dispatch(kernel: KernelName, work: Dispatch, buffers: DeviceBuffer[], epoch: { abandoned: boolean }): Waits {
    const pipeline = this.#pipelines[work.shader];
    if (pipeline.handle === undefined) yield pipeline.compiled;
    const bindGroup = this.#buffers.bindGroup(work.shader, pipeline, buffers);
    for (let group = 0; group < work.groups;) {
      if (this.#timer?.full) yield this.#deliver();
      while (this.#submitter.saturated) yield this.#submitter.oldest();
      if (epoch.abandoned) return;
      group += this.#submitter.encode(kernel, pipeline, bindGroup, work, group);
    }
  }

  finish(): Promise<void> {
    return this.#inTurn(() => this.#submitter.flush());
  }

  reached(): Promise<void> {
    return this.#inTurn(() => this.#submitter.reached());
  }

  /** Starts a wait when the queue comes to it, and lets the queue go on. */
  #inTurn(wait: () => Promise<void>): Promise<void> {
    const passed = this.#account.mark();
    return this.#health
      .unlessFailed(new Promise<void>((resolve) => this.#queue.add(() => resolve(wait()))))
      .then(passed);
  }

  /** Like `finish`, but the queue stands still until the wait is over. */
  #waitFor(wait: () => Promise<unknown>): Promise<void> {
    this.#queue.add(function* () {
      yield wait();
    });
    return this.finish();
  }

  reset(): Promise<void> {
    // With no read outstanding, nobody can see what the queued kernels would compute. This makes an abort quick.
    this.#epoch.abandoned = this.#readbacksAwaited === 0;
    this.#epoch = { abandoned: false };
    this.#buffers.freeAll();
    this.#planner = new Planner(this, this.#planner.sizes);
    return this.#waitFor(async () => {
      if (!this.#readback.empty) await this.#deliver();
      this.#submitter.encoder().clearBuffer(this.#readback.buffer);
      await this.#deliver();
      delete this.counters.kernelSeconds;
      Object.assign(this.counters, emptyCounters());
    });
  }

  /** Waits that are under way reject with CLOSED. */
  close(): void {
    this.#health.fail(new TritonError('CLOSED', 'the GPU device has been closed'));
  }
}

/** Writes `words` into columns of `rows` cells each, as if these lay end to end. */
function fillCells(columns: readonly BigUint64Array[], rows: number, firstCell: number, words: BigUint64Array): void {
  for (let done = 0; done < words.length;) {
    const row = (firstCell + done) % rows;
    const piece = words.subarray(done, done + rows - row);
    columns[(firstCell + done - row) / rows].set(piece, row);
    done += piece.length;
  }
}
