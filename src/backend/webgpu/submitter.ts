import type { DeviceCounters } from '../device.js';
import type { KernelName } from '../kernels.js';
import { writeParams, type Dispatch } from './dispatch.js';
import { PARAM_SLOTS } from './footprint.js';
import type { Health } from './health.js';
import type { KernelTimer } from './kernel-timer.js';
import { Pacer } from './pacer.js';
import type { Pipeline } from './pipelines.js';
import { PARAM_SLOT_BYTES } from './shader.js';

/**
 * Enough to keep the device busy while the host works, and few enough that the pacer's findings take effect soon.
 * Those that the pacer finds slight do not count.
 */
const SUBMISSIONS_AHEAD = 3;

/** Workgroups in a dispatch that is cut. Fewer would leave cores idle even on a software adapter. */
const LEAST_GROUPS = 8;

/** A grid of workgroups is this wide where that comes out even, so that even the self-test has grids of several rows. */
const USUAL_WIDTH = 32;

/** A rectangle of at most `groups` workgroups, so that no kernel has to skip surplus ones. The caller lays out the rest. */
export function layOut(groups: number, perDimension: number): [width: number, height: number] {
  const usual = groups % USUAL_WIDTH === 0 && Math.max(USUAL_WIDTH, groups / USUAL_WIDTH) <= perDimension;
  const width = usual ? USUAL_WIDTH : Math.min(groups, perDimension);
  return [width, Math.min(Math.floor(groups / width), perDimension)];
}

export type SubmissionListener = (startedAt: number, endedAt: number) => void;

/** Gathers commands into submissions of about the same duration, and keeps a few of them queued on the device. */
export class Submitter {
  /** A slot or more for each dispatch of a submission. The queue's order makes it safe to write over the last one's. */
  readonly params: GPUBuffer;
  readonly #paramWords = new DataView(new ArrayBuffer(PARAM_SLOTS * PARAM_SLOT_BYTES));
  readonly #pacer = new Pacer();
  readonly #offset = [0];
  readonly #inFlight: { readonly done: Promise<void>; readonly slight: boolean }[] = [];
  #weightyInFlight = 0;
  #busySince = 0;

  // The submission being gathered.
  #encoder?: GPUCommandEncoder;
  #pass?: { kernel: KernelName; encoder: GPUComputePassEncoder; pipeline?: Pipeline };
  #paramBytes = 0;
  #cost = 0;
  #whenSubmitted: (() => Promise<void>)[] = [];
  #whenDone: (() => void)[] = [];

  constructor(
    readonly health: Health,
    readonly counters: DeviceCounters,
    readonly groupsPerDimension: number,
    readonly timer?: KernelTimer,
    readonly onSubmission?: SubmissionListener,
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

  /** Calls back as soon as the open submission is with the device. It counts as done only once the result resolves. */
  whenSubmitted(callback: () => Promise<void>): void {
    this.#whenSubmitted.push(callback);
  }

  /** Whether the device has enough to do until `oldest` resolves. */
  get saturated(): boolean {
    return this.#weightyInFlight >= SUBMISSIONS_AHEAD;
  }

  oldest(): Promise<void> {
    return this.#inFlight[0].done;
  }

  /** Encodes as many groups from `firstGroup` on as one submission should take, and returns their number. */
  encode(kernel: KernelName, pipeline: Pipeline, bindGroup: GPUBindGroup, work: Dispatch, firstGroup: number): number {
    const affordable = Math.max(LEAST_GROUPS, Math.floor(this.#pacer.allowance / work.groupCost));
    const groups = Math.min(work.groups - firstGroup, work.groupLimit ?? Infinity, affordable);
    const [gridWidth, height] = layOut(groups, this.groupsPerDimension);
    const cost = gridWidth * height * work.groupCost;
    const fits = this.#paramBytes + pipeline.shader.paramBytes <= this.#paramWords.byteLength;
    if (!fits || (this.#cost > 0 && this.#cost + cost > this.#pacer.allowance)) this.#submit();

    this.#offset[0] = this.#paramBytes;
    const end = writeParams(this.#paramWords, this.#paramBytes, pipeline.shader, work, { firstGroup, gridWidth });
    this.#paramBytes = Math.ceil(end / PARAM_SLOT_BYTES) * PARAM_SLOT_BYTES;
    const pass = this.#computePass(kernel, pipeline);
    pass.setBindGroup(0, bindGroup, this.#offset);
    pass.dispatchWorkgroups(gridWidth, height);
    this.#cost += cost;
    return gridWidth * height;
  }

  /** Submits what has been gathered. Resolves when the device has run everything, and found no fault with it. */
  flush(): Promise<void> {
    if (this.#encoder) this.#submit();
    return this.reached();
  }

  /** Like `flush`, but the open submission goes on gathering for as long as the device has other work. */
  reached(): Promise<void> {
    if (this.#encoder) return new Promise((resolve) => this.whenDone(resolve));
    return this.#inFlight.at(-1)?.done ?? Promise.resolve();
  }

  #computePass(kernel: KernelName, pipeline: Pipeline): GPUComputePassEncoder {
    if (this.#pass === undefined || (this.timer && this.#pass.kernel !== kernel)) {
      this.#pass = { kernel, encoder: this.encoder().beginComputePass({ timestampWrites: this.timer?.time(kernel) }) };
    }
    if (this.#pass.pipeline !== pipeline) this.#pass.encoder.setPipeline(pipeline.handle!);
    this.#pass.pipeline = pipeline;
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
    if (this.#paramBytes > 0) queue.writeBuffer(this.params, 0, this.#paramWords.buffer, 0, this.#paramBytes);
    queue.submit([encoder.finish()]);
    this.counters.bytesUploaded += this.#paramBytes;
    this.counters.submissions++;
    if (this.#inFlight.length === 0) this.#busySince = performance.now();

    const [cost, callbacks] = [this.#cost, this.#whenDone.splice(0)];
    [this.#encoder, this.#paramBytes, this.#cost] = [undefined, 0, 0];
    const followUps = Promise.all(this.#whenSubmitted.splice(0).map((callback) => callback()));
    const ran = Promise.all([this.#inFlight.at(-1)?.done, this.health.collectErrors(), queue.onSubmittedWorkDone()]);
    // If the submission failed, its error says more than that of what follows from it.
    followUps.catch(() => {});
    const done = this.health
      .watchQueue(
        ran.then(() => followUps),
        'the GPU did not finish its work',
      )
      .then(() => this.#retire(cost, callbacks));
    // `health` has the failure, and reports it to whoever waits next.
    done.catch(() => {});
    const slight = this.#pacer.isSlight(cost);
    this.#inFlight.push({ done, slight });
    if (!slight) this.#weightyInFlight++;
  }

  #retire(cost: number, callbacks: (() => void)[]): void {
    this.health.check();
    const [startedAt, now] = [this.#busySince, performance.now()];
    const seconds = (now - startedAt) / 1000;
    this.#busySince = now;
    this.counters.busySeconds += seconds;
    this.#pacer.record(cost, seconds);
    if (!this.#inFlight.shift()!.slight) this.#weightyInFlight--;
    this.onSubmission?.(startedAt, now);
    for (const callback of callbacks) callback();
    this.#feed();
  }
}
