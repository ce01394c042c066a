import { TritonError } from '../../errors.js';
import { emptyCounters, type Device, type DeviceCounters } from '../device.js';
import type { BufferId, KernelCall, Region, SteppedRegion } from '../kernels.js';
import { referenceKernels, type Cells } from './kernels.js';

/** Not a field element, so that a kernel which reads what was never written is caught. */
const UNWRITTEN = 0xffff_ffff_ffff_ffffn;

/** The slow, obvious device that tests hold the others to. It refuses any access outside a region or a buffer. */
export class ReferenceDevice implements Device {
  readonly holdsMatrices = false;
  readonly maxBufferWords = 2 ** 28;
  counters: DeviceCounters = emptyCounters();
  readonly #buffers = new Map<BufferId, BigUint64Array>();
  #nextId = 0;

  readonly #cells: Cells = {
    word: (buffer, address) => this.#wordsAround(buffer, address)[address],
    get: (region, column, row) => this.#cells.word(region.buffer, addressOf(region, column, row)),
    set: (region, column, row, value) => {
      const address = addressOf(region, column, row);
      this.#wordsAround(region.buffer, address)[address] = value;
    },
  };

  allocate(words: number): BufferId {
    this.#buffers.set(this.#nextId, new BigUint64Array(words).fill(UNWRITTEN));
    return this.#nextId++;
  }

  free(buffer: BufferId): void {
    this.#buffers.delete(buffer);
  }

  write(target: Region, columns: readonly BigUint64Array[]): void {
    columns.forEach((words, column) => words.forEach((word, row) => this.#cells.set(target, column, row, word)));
  }

  async read(source: Region, columns: readonly BigUint64Array[]): Promise<void> {
    columns.forEach((words, column) => words.set(words.map((_, row) => this.#cells.get(source, column, row))));
  }

  run(call: KernelCall): void {
    (referenceKernels[call.kernel] as (cells: Cells, call: KernelCall) => void)(this.#cells, call);
  }

  async finish(): Promise<void> {}

  async reset(): Promise<void> {
    this.#buffers.clear();
  }

  #wordsAround(buffer: BufferId, address: number): BigUint64Array {
    const words = this.#buffers.get(buffer);
    if (!words || address >= words.length) throw new TritonError('INTERNAL', `buffer ${buffer} has no word ${address}`);
    return words;
  }
}

function addressOf(region: SteppedRegion, column: number, row: number): number {
  if (column >= region.columns || row >= region.rows) {
    throw new TritonError('INTERNAL', `cell (${column}, ${row}) lies outside ${region.columns} × ${region.rows}`);
  }
  return region.offset + column * region.stride + row * (region.step ?? 1);
}
