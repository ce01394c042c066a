import type { Device } from '../device.js';
import type { Region } from '../kernels.js';

export type Allocator = Pick<Device, 'allocate' | 'free' | 'write' | 'maxBufferWords'>;

/** A buffer of the device's own, which grows to the largest size asked of it. */
export class Scratch {
  #whole?: Region;

  constructor(
    readonly allocator: Allocator,
    readonly label: string,
  ) {}

  /** The contents survive unless the buffer has to grow. */
  take(columns: number, rows: number): Region {
    const words = columns * rows;
    if (this.#whole === undefined || this.#whole.rows < words) {
      if (this.#whole) this.allocator.free(this.#whole.buffer);
      // The allocation may be refused, and then the old buffer is gone all the same.
      this.#whole = undefined;
      const buffer = this.allocator.allocate(words, this.label);
      this.#whole = { buffer, offset: 0, columns: 1, rows: words, stride: words };
    }
    return { ...this.#whole, columns, rows, stride: rows };
  }
}
