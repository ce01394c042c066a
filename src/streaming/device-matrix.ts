import type { Device } from '../backend/device.js';
import type { BufferId, Region } from '../backend/kernels.js';
import type { Gatherer } from './gatherer.js';
import type { Feeder } from './feeder.js';
import type { Cell, Matrix } from './matrix.js';

/** A matrix in one buffer of the device, so that nothing crosses the bus between stages. */
export class DeviceMatrix implements Matrix {
  readonly columns: number;
  readonly rows: number;
  readonly #device: Device;
  readonly #gatherer: Gatherer;
  readonly #buffer: BufferId;
  #freed = false;

  constructor(device: Device, gatherer: Gatherer, columns: number, rows: number, label: string) {
    this.columns = columns;
    this.rows = rows;
    this.#device = device;
    this.#gatherer = gatherer;
    this.#buffer = device.allocate(columns * rows, label);
  }

  async load(feeder: Feeder, from: Cell, target: Region): Promise<void> {
    feeder.run({ kernel: 'copy', source: this.place(from, target.columns, target.rows), target });
  }

  async save(feeder: Feeder, source: Region, to: Cell): Promise<void> {
    feeder.run({ kernel: 'copy', source, target: this.place(to, source.columns, source.rows) });
  }

  write(feeder: Feeder, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    return feeder.upload(this.place(to, columns.length, columns[0].length), (column) => columns[column]);
  }

  read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    return this.#device.read(this.place(from, columns.length, columns[0].length), columns);
  }

  gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    const addresses = cells.map(({ column, row }) => column * this.rows + row);
    return this.#gatherer.gather(this.#buffer, addresses);
  }

  free(): void {
    if (!this.#freed) this.#device.free(this.#buffer);
    this.#freed = true;
  }

  place({ column, row }: Cell, columns: number, rows: number): Region {
    return { buffer: this.#buffer, offset: column * this.rows + row, columns, rows, stride: this.rows };
  }
}
