import { TritonError } from '../../errors.js';
import type { BufferId } from '../kernels.js';
import type { MemoryAccount } from './memory-account.js';
import type { Pipeline } from './pipelines.js';
import type { Submitter } from './submitter.js';
import type { TaskQueue } from './task-queue.js';

export interface DeviceBuffer {
  readonly id: BufferId;
  readonly size: number;
  /** Present once the queue has come to its allocation. */
  handle?: GPUBuffer;
}

/** The storage buffers, created and destroyed in the queue's order, and the bind groups over them. */
export class Buffers {
  #lastId = 0;
  readonly #live = new Map<BufferId, DeviceBuffer>();
  readonly #bindGroups = new Map<string, { group: GPUBindGroup; buffers: readonly DeviceBuffer[] }>();

  constructor(
    readonly gpu: GPUDevice,
    readonly queue: TaskQueue,
    readonly submitter: Submitter,
    readonly account: MemoryAccount,
  ) {}

  allocate(size: number, label: string): BufferId {
    this.account.promise(size, label);
    const buffer: DeviceBuffer = { id: ++this.#lastId, size };
    this.#live.set(buffer.id, buffer);
    this.queue.add(() => this.#create(buffer, label));
    return buffer.id;
  }

  *#create(buffer: DeviceBuffer, label: string): Generator<Promise<void>> {
    if (!this.account.makeRoom(buffer.size, label)) yield this.submitter.flush();
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    buffer.handle = this.gpu.createBuffer({ label, size: buffer.size, usage });
    this.account.created(buffer.size);
    // A failed allocation is found out with the next submission, so there must be one.
    this.submitter.encoder();
  }

  /** Zeroes the buffer, as it may have held a witness, and destroys it once that has happened. */
  free(id: BufferId): void {
    const buffer = this.get(id);
    this.#live.delete(id);
    this.account.withdraw(buffer.size);
    this.queue.add(() => {
      for (const [key, { buffers }] of this.#bindGroups) if (buffers.includes(buffer)) this.#bindGroups.delete(key);
      this.submitter.encoder().clearBuffer(buffer.handle!);
      this.submitter.whenDone(() => {
        buffer.handle!.destroy();
        this.account.destroyed(buffer.size);
      });
    });
  }

  freeAll(): void {
    for (const id of this.#live.keys()) this.free(id);
  }

  get(id: BufferId): DeviceBuffer {
    const buffer = this.#live.get(id);
    if (buffer === undefined) throw new TritonError('INTERNAL', `buffer: expected one that is allocated, got ${id}`);
    return buffer;
  }

  /** `buffers` are in the order of the shader's bindings. */
  bindGroup(label: string, { shader, layout }: Pipeline, buffers: readonly DeviceBuffer[]): GPUBindGroup {
    let key = label;
    for (const { id } of buffers) key += ` ${id}`;
    let cached = this.#bindGroups.get(key);
    if (cached === undefined) {
      const entries = [
        { binding: 0, resource: { buffer: this.submitter.params, size: shader.paramBytes } },
        ...Object.values(shader.buffers).map(({ binding }, at) => ({
          binding,
          resource: { buffer: buffers[at].handle! },
        })),
      ];
      cached = { group: this.gpu.createBindGroup({ label, layout, entries }), buffers };
      this.#bindGroups.set(key, cached);
    }
    return cached.group;
  }
}
