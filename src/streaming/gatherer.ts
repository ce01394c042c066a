import type { Device } from '../backend/device.js';
import { sliceRows, type BufferId, type Region } from '../backend/kernels.js';

/** Enough for the authentication structure of one tree at the default parameters. */
const GATHER_WORDS = 2 ** 14;

/** Reads scattered words from a device's buffers. The queue is in order, so one pair of buffers serves every call. */
export class Gatherer {
  readonly #device: Device;
  readonly #words: number;
  #regions: Region[] = [];

  constructor(device: Device) {
    this.#device = device;
    this.#words = Math.min(GATHER_WORDS, device.maxBufferWords);
  }

  async gather(source: BufferId, addresses: readonly number[]): Promise<BigUint64Array> {
    const words = new BigUint64Array(addresses.length);
    const reads: Promise<void>[] = [];
    for (let first = 0; first < addresses.length; first += this.#words) {
      const rows = Math.min(this.#words, addresses.length - first);
      const [list, target] = this.#allocated().map((region) => sliceRows(region, 0, rows));
      // An address is below 2^32, so it is the low half of its word.
      const halves = new Uint32Array(2 * rows);
      for (let row = 0; row < rows; row++) halves[2 * row] = addresses[first + row];
      this.#device.write(list, [new BigUint64Array(halves.buffer)]);
      this.#device.run({ kernel: 'gather', source, addresses: list, target });
      reads.push(this.#device.read(target, [words.subarray(first, first + rows)]));
    }
    await Promise.all(reads);
    return words;
  }

  close(): void {
    for (const { buffer } of this.#regions.splice(0)) this.#device.free(buffer);
  }

  #allocated(): Region[] {
    const rows = this.#words;
    for (const label of ['addresses', 'gathered words'].slice(this.#regions.length)) {
      this.#regions.push({ buffer: this.#device.allocate(rows, label), offset: 0, columns: 1, rows, stride: rows });
    }
    return this.#regions;
  }
}
