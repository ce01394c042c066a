import type { Region } from '../kernels.js';
import { deviceError, type Health } from './health.js';
import type { MemoryAccount } from './memory-account.js';

/**
 * Words on their way to a region. They may be a witness, so they go through a buffer of our own that can be zeroed, and
 * not through `writeBuffer`, whose staging belongs to the browser.
 */
export class Upload {
  readonly bytes: number;
  readonly #staging: GPUBuffer;

  constructor(
    readonly health: Health,
    readonly account: MemoryAccount,
    readonly target: Region,
    columns: readonly BigUint64Array[],
  ) {
    const size = (this.bytes = 8 * target.columns * target.rows);
    account.chargeStaging(size, 'an upload');
    try {
      const usage = GPUBufferUsage.MAP_WRITE | GPUBufferUsage.COPY_SRC;
      this.#staging = health.gpu.createBuffer({ label: 'upload', size, usage, mappedAtCreation: true });
    } catch (cause) {
      const failure = deviceError('ALLOCATION_FAILED', `no memory for an upload of ${size} bytes`, cause);
      health.fail(failure);
      throw failure;
    }
    const words = new BigUint64Array(this.#staging.getMappedRange());
    columns.forEach((column, index) => words.set(column, index * target.rows));
    this.#staging.unmap();
  }

  encode(encoder: GPUCommandEncoder, buffer: GPUBuffer): void {
    const { offset, columns, rows, stride } = this.target;
    const [copies, words] = stride === rows ? [1, columns * rows] : [columns, rows];
    for (let copy = 0; copy < copies; copy++) {
      encoder.copyBufferToBuffer(this.#staging, 8 * copy * words, buffer, 8 * (offset + copy * stride), 8 * words);
    }
  }

  /** Call once the copies are submitted. The GPU cannot write to this buffer, but its mapping comes when they have run. */
  async erase(): Promise<void> {
    await this.#staging.mapAsync(GPUMapMode.WRITE);
    // A failure has destroyed the buffer and closed the account.
    this.health.check();
    new Uint8Array(this.#staging.getMappedRange()).fill(0);
    this.#staging.unmap();
    this.#staging.destroy();
    this.account.releaseStaging(this.bytes);
  }
}
