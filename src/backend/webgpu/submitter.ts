import type { DeviceCounters } from '../device.js';
import type { KernelName } from '../kernels.js';
import { writeParams, type Dispatch } from './dispatch.js';
import { PARAM_SLOTS } from './footprint.js';
import type { Health } from './health.js';
import type { KernelTimer } from './kernel-timer.js';
import { Pacer } from './pacer.js';
import type { Pipeline } from './pipelines.js';
import { PARAM_SLOT_BYTES } from './shader.js';

/** Enough to keep the device busy while the host works, and few enough that the pacer's findings take effect soon. */
const SUBMISSIONS_AHEAD = 3;

/** Fewer would leave cores idle even on a software adapter. */
const LEAST_GROUPS = 8;

/** Gathers commands into submissions of about the same duration, and keeps a few of them queued on the device. */
export class Submitter {
  /** One slot for each dispatch of a submission. The queue's order makes it safe to write over the last one's. */
  readonly params: GPUBuffer;
  readonly #paramWords = new DataView(new ArrayBuffer(PARAM_SLOTS * PARAM_SLOT_BYTES));
  readonly #pacer = new Pacer();
  readonly #inFlight: Promise<void>[] = [];
  #busySince = 0;

  // The submission being gathered.
  #encoder?: GPUCommandEncoder;
  #pass?: { kernel: KernelName; encoder: GPUComputePassEncoder };
  #slots = 0;
  #cost = 0;
  #whenDone: (() => void)[] = [];

  constructor(
    readonly health: Health,
    readonly counters: DeviceCounters,
    readonly groupsPerDimension: number,
    readonly timer?: KernelTimer,
  ) {
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.params = health.gpu.createBuffer({ label: 'parameters', size: this.#paramWords.byteLength, usage });
  }

  /** For commands outside a compute pass. */
  encoder(): GPUCommandEncoder {
    this.#pass?.encoder.end();
    this.#pass = undefined;
    if (this.#encoder === undefined) {
      this.#encoder = this.health.gpu.createCommandEncoder();
      queueMicrotask(() => this.#feed());
    }
    return this.#encoder;
  }

  /** Calls back when the device has run the commands encoded so far in the open submission. */
  whenDone(callback: () => void): void {
    this.#whenDone.push(callback);
  }

  /** Waits until the device can take more. */
  *makeRoom(): Generator<Promise<void>> {
    while (this.#inFlight.length >= SUBMISSIONS_AHEAD) yield this.#inFlight[0];
  }

  /** Encodes as many groups from `firstGroup` on as one submission should take, and returns their number. */
  encode(kernel: KernelName, pipeline: Pipeline, bindGroup: GPUBindGroup, work: Dispatch, firstGroup: number): number {
    const affordable = Math.max(LEAST_GROUPS, Math.floor(this.#pacer.allowance / work.groupCost));
    const groups = Math.min(work.groups - firstGroup, work.groupLimit ?? Infinity, affordable);
    // Only whole rows of the grid, so that no kernel has to look out for a workgroup too many.
    const width = Math.min(groups, this.groupsPerDimension);
    const height = Math.min(Math.floor(groups / width), this.groupsPerDimension);
    const cost = width * height * work.groupCost;
    if (this.#slots === PARAM_SLOTS || (this.#slots > 0 && this.#cost + cost > this.#pacer.allowance)) this.#submit();

    const offset = this.#slots++ * PARAM_SLOT_BYTES;
    writeParams(this.#paramWords, offset, pipeline.shader, work, firstGroup);
    const pass = this.#computePass(kernel);
    pass.setPipeline(pipeline.handle!);
    pass.setBindGroup(0, bindGroup, [offset]);
    pass.dispatchWorkgroups(width, height);
    this.#cost += cost;
    return width * height;
  }

  /** Submits what has been gathered. Resolves when the device has run everything, and found no fault with it. */
  flush(): Promise<void> {
    if (this.#encoder) this.#submit();
    return this.#inFlight.at(-1) ?? Promise.resolve();
  }

  #computePass(kernel: KernelName): GPUComputePassEncoder {
    if (this.#pass === undefined || (this.timer && this.#pass.kernel !== kernel)) {
      this.#pass = { kernel, encoder: this.encoder().beginComputePass({ timestampWrites: this.timer?.time(kernel) }) };
    }
    return this.#pass.encoder;
  }

  /** A device that is about to run dry gets what there is, however little. */
  #feed(): void {
    if (this.#encoder && this.#inFlight.length < 2 && !this.health.failed) this.#submit();
  }

  #submit(): void {
    const { queue } = this.health.gpu;
    const encoder = this.encoder();
    this.timer?.resolve(encoder);
    if (this.#slots > 0) queue.writeBuffer(this.params, 0, this.#paramWords.buffer, 0, this.#slots * PARAM_SLOT_BYTES);
    queue.submit([encoder.finish()]);
    this.counters.submissions++;
    if (this.#inFlight.length === 0) this.#busySince = performance.now();

    const [cost, callbacks] = [this.#cost, this.#whenDone.splice(0)];
    [this.#encoder, this.#slots, this.#cost] = [undefined, 0, 0];
    const answers = Promise.all([this.#inFlight.at(-1), this.health.collectErrors(), queue.onSubmittedWorkDone()]);
    const done = this.health
      .watch(answers, 'DEVICE_LOST', 'the GPU did not finish its work')
      .then(() => this.#retire(cost, callbacks));
    // `health` has the failure, and reports it to whoever waits next.
    done.catch(() => {});
    this.#inFlight.push(done);
  }

  #retire(cost: number, callbacks: (() => void)[]): void {
    this.health.check();
    const now = performance.now();
    const seconds = (now - this.#busySince) / 1000;
    this.#busySince = now;
    this.counters.busySeconds += seconds;
    this.#pacer.record(cost, seconds);
    void this.#inFlight.shift();
    for (const callback of callbacks) callback();
    this.#feed();
  }
}
