import { TritonError } from '../../errors.js';
import { emptyCounters, type Device, type DeviceCounters } from '../device.js';
import type { BufferId, KernelCall, KernelName, Region } from '../kernels.js';
import type { MemoryLedger } from '../memory-ledger.js';
import { Buffers, type DeviceBuffer } from './buffers.js';
import { buffersOf, type Dispatch } from './dispatch.js';
import { READBACK_BYTES, RESIDENT_BYTES } from './footprint.js';
import { deviceError, Health } from './health.js';
import { KernelTimer } from './kernel-timer.js';
import { overridesFor, type SplitLimits, type Tuning } from './limits.js';
import { MemoryAccount } from './memory-account.js';
import { compilePipelines, type Pipelines } from './pipelines.js';
import { Planner } from './planner.js';
import { Readback } from './readback.js';
import { Submitter } from './submitter.js';
import { TaskQueue } from './task-queue.js';

type Steps = Generator<Promise<unknown>>;

/** Its first failure is final: the GPU device is destroyed, the ledger is released, and every later call fails alike. */
export class WebGpuDevice implements Device {
  readonly holdsTables = true;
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

  constructor(gpu: GPUDevice, ledger: MemoryLedger, limits: SplitLimits, tuning: Tuning) {
    this.maxBufferWords = Math.floor(limits.maxStorageBufferBindingSize / 8);
    this.#account = new MemoryAccount(ledger);
    this.#account.chargeStaging(RESIDENT_BYTES, 'the GPU device');
    const health = (this.#health = new Health(gpu));
    health.onFailure(() => {
      gpu.destroy();
      this.#account.close();
    });
    this.#queue = new TaskQueue(health);
    this.#timer = gpu.features.has('timestamp-query') ? new KernelTimer(health, this.counters) : undefined;
    this.#submitter = new Submitter(health, this.counters, limits.maxComputeWorkgroupsPerDimension, this.#timer);
    this.#buffers = new Buffers(gpu, this.#queue, this.#submitter, this.#account);
    this.#readback = new Readback(health, this.counters, 'readback', READBACK_BYTES);
    this.#planner = new Planner(this, overridesFor(tuning, limits));
    this.#pipelines = compilePipelines(health, this.#planner.overrides);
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
    const staging = this.#stage(target, columns);
    const { offset, rows, stride } = target;
    const [copies, words] = stride === rows ? [1, target.columns * rows] : [target.columns, rows];
    this.#queue.add(() => {
      const encoder = this.#submitter.encoder();
      for (let copy = 0; copy < copies; copy++) {
        encoder.copyBufferToBuffer(staging, 8 * copy * words, buffer.handle!, 8 * (offset + copy * stride), 8 * words);
      }
      this.counters.bytesUploaded += staging.size;
      this.#submitter.whenDone(() => {
        staging.destroy();
        this.#account.releaseStaging(staging.size);
      });
    });
  }

  #stage({ columns: count, rows }: Region, columns: readonly BigUint64Array[]): GPUBuffer {
    const size = 8 * count * rows;
    this.#account.chargeStaging(size, 'an upload');
    let staging: GPUBuffer;
    try {
      const usage = GPUBufferUsage.MAP_WRITE | GPUBufferUsage.COPY_SRC;
      staging = this.#health.gpu.createBuffer({ label: 'upload', size, usage, mappedAtCreation: true });
    } catch (cause) {
      const failure = deviceError('ALLOCATION_FAILED', `no memory for an upload of ${size} bytes`, cause);
      this.#health.fail(failure);
      throw failure;
    }
    const words = new BigUint64Array(staging.getMappedRange());
    columns.forEach((column, index) => words.set(column, index * rows));
    staging.unmap();
    return staging;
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

  *#capture(buffer: DeviceBuffer, { offset, rows, stride }: Region, columns: readonly BigUint64Array[]): Steps {
    for (const [index, column] of columns.entries()) {
      for (let row = 0; row < rows;) {
        if (this.#readback.roomBytes === 0) yield this.#deliver();
        const [first, count] = [row, Math.min(rows - row, this.#readback.roomBytes / 8)];
        const address = offset + index * stride + first;
        this.#readback.capture(this.#submitter.encoder(), buffer.handle!, address, count, (words) =>
          column.set(words, first),
        );
        row += count;
      }
    }
  }

  /** One wait for all that has been captured. */
  #deliver(): Promise<unknown> {
    const submitted = this.#submitter.flush();
    const readbacks = [this.#readback, this.#timer?.readback].filter((readback) => readback?.empty === false);
    if (readbacks.length > 0) this.counters.readbacks++;
    return Promise.all([submitted, ...readbacks.map((readback) => readback!.deliver(submitted))]);
  }

  run(call: KernelCall): void {
    this.#health.check();
    const epoch = this.#epoch;
    for (const work of this.#planner.plan(call)) {
      const buffers = buffersOf(this.#pipelines[work.shader].shader, work).map((id) => this.#buffers.get(id));
      this.#queue.add(() => this.#dispatch(call.kernel, work, buffers, epoch));
    }
  }

  *#dispatch(kernel: KernelName, work: Dispatch, buffers: DeviceBuffer[], epoch: { abandoned: boolean }): Steps {
    const pipeline = this.#pipelines[work.shader];
    if (pipeline.handle === undefined) yield pipeline.compiled;
    const bindGroup = this.#buffers.bindGroup(work.shader, pipeline, buffers);
    for (let group = 0; group < work.groups;) {
      if (this.#timer?.full) yield this.#deliver();
      yield* this.#submitter.makeRoom();
      if (epoch.abandoned) return;
      group += this.#submitter.encode(kernel, pipeline, bindGroup, work, group);
    }
  }

  finish(): Promise<void> {
    const passed = this.#account.mark();
    return this.#health
      .unlessFailed(new Promise<void>((resolve) => this.#queue.add(() => resolve(this.#submitter.flush()))))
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
    this.#planner = new Planner(this, this.#planner.overrides);
    return this.#waitFor(async () => {
      await this.#deliver();
      this.#submitter.encoder().clearBuffer(this.#readback.buffer);
      await this.#submitter.flush();
      delete this.counters.kernelSeconds;
      Object.assign(this.counters, emptyCounters());
    });
  }

  /** Waits that are under way reject with CLOSED. */
  close(): void {
    this.#health.fail(new TritonError('CLOSED', 'the GPU device has been closed'));
  }
}
