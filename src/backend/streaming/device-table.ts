import type { Device } from '../device.js';
import type { BufferId, Region } from '../kernels.js';
import type { Lane } from './lane.js';
import type { Cell, Table } from './table.js';

/** A table in one buffer of the device, so that nothing crosses the bus between stages. */
export class DeviceTable implements Table {
  readonly columns: number;
  readonly rows: number;
  readonly #device: Device;
  readonly #buffer: BufferId;
  #freed = false;

  constructor(device: Device, columns: number, rows: number, label: string) {
    this.columns = columns;
    this.rows = rows;
    this.#device = device;
    this.#buffer = device.allocate(columns * rows, label);
  }

  async load(lane: Lane, from: Cell, target: Region): Promise<void> {
    lane.run({ kernel: 'copy', source: this.#block(from, target.columns, target.rows), target });
  }

  async save(lane: Lane, source: Region, to: Cell): Promise<void> {
    lane.run({ kernel: 'copy', source, target: this.#block(to, source.columns, source.rows) });
  }

  write(lane: Lane, to: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    return lane.upload(this.#block(to, columns.length, columns[0].length), (column) => columns[column]);
  }

  read(from: Cell, columns: readonly BigUint64Array[]): Promise<void> {
    return this.#device.read(this.#block(from, columns.length, columns[0].length), columns);
  }

  async gather(cells: readonly Cell[]): Promise<BigUint64Array> {
    const device = this.#device;
    const words = new BigUint64Array(cells.length);
    const reads: Promise<void>[] = [];
    for (let first = 0; first < cells.length; first += device.maxBufferWords) {
      const some = cells.slice(first, first + device.maxBufferWords);
      const rows = some.length;
      const [addresses, target] = ['addresses', 'gathered words'].map((label): Region => ({
        buffer: device.allocate(rows, label),
        offset: 0,
        columns: 1,
        rows,
        stride: rows,
      }));
      device.write(addresses, [BigUint64Array.from(some, ({ column, row }) => BigInt(column * this.rows + row))]);
      device.run({ kernel: 'gather', source: this.#buffer, addresses, target });
      reads.push(device.read(target, [words.subarray(first, first + rows)]));
      for (const { buffer } of [addresses, target]) device.free(buffer);
    }
    await Promise.all(reads);
    return words;
  }

  free(): void {
    if (!this.#freed) this.#device.free(this.#buffer);
    this.#freed = true;
  }

  #block({ column, row }: Cell, columns: number, rows: number): Region {
    return { buffer: this.#buffer, offset: column * this.rows + row, columns, rows, stride: this.rows };
  }
}
