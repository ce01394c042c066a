import { bezoutCoefficients, type BezoutCoefficients } from '../../math/bezout.js';
import { halvesOf } from '../../math/packed/words.js';
import type { Steps } from '../../steps.js';
import { wipeArrays, type ExecutionTrace, type RamLog } from '../../vm/trace.js';
import { subtractEach } from '../../math/packed/vector.js';
import { orderAccesses, orderByKey } from './ordering.js';
import type { Cells, RowWriter } from './row-buffer.js';

const CYCLE = 0;
const KIND = 1;
const ADDRESS = 2;
const WORD = 3;
const INVERSE_OF_GAP = 4;
const BEZOUT_0 = 5;
const BEZOUT_1 = 6;

/** The instruction type of a padding row. That of a write is 0, and that of a read 1. */
const PADDING = 2;

/**
 * The accesses to RAM, by address and then by time. The rows of one address form a region; the Bézout coefficients, one
 * pair in each region, prove that no two regions share an address. Padding repeats the last row.
 */
export class RamTable implements RowWriter {
  readonly #log: RamLog;
  readonly #order: Uint32Array;
  /** For each access, its region, and the halves of the word that it moved. */
  readonly #regions: Uint32Array;
  readonly #words: Uint32Array;
  /** For each region, as 32-bit halves. A gap is the distance to the next region's address. */
  readonly #addresses: Uint32Array;
  readonly #gaps: Uint32Array;
  readonly #bezout: readonly [Uint32Array, Uint32Array];

  static *create({ ram }: ExecutionTrace, clockJumps: Uint32Array): Steps<RamTable> {
    const cellsByAddress = orderByWord(ram.addresses);
    const addresses = new BigUint64Array(cellsByAddress.length);
    const regionOfCell = new Uint32Array(cellsByAddress.length);
    cellsByAddress.forEach((cell, region) => {
      addresses[region] = ram.addresses[cell];
      regionOfCell[cell] = region;
    });
    yield;
    const regions = ram.cells.map((cell) => regionOfCell[cell]);
    const order = orderAccesses(regions, clockJumps, ram.cycles);
    wipeArrays(cellsByAddress, regionOfCell);
    return new RamTable(ram, order, regions, addresses, yield* bezoutCoefficients(addresses));
  }

  private constructor(
    ram: RamLog,
    order: Uint32Array,
    regions: Uint32Array,
    addresses: BigUint64Array,
    { a, b }: BezoutCoefficients,
  ) {
    const gaps = addresses.slice(1);
    subtractEach(gaps, addresses.subarray(0, gaps.length));
    this.#log = ram;
    this.#order = order;
    this.#regions = regions;
    this.#words = halvesOf(ram.words);
    this.#addresses = halvesOf(addresses);
    this.#gaps = halvesOf(gaps);
    this.#bezout = [halvesOf(a.reverse()), halvesOf(b.reverse())];
  }

  writeRow(row: number, cells: Cells): void {
    const log = this.#log;
    const order = this.#order;
    const regions = this.#regions;
    if (order.length === 0) {
      cells.setU32(KIND, PADDING);
      cells.setU32(BEZOUT_1, 1);
      return;
    }
    const access = order[Math.min(row, order.length - 1)];
    const region = regions[access];
    cells.setU32(CYCLE, log.cycles[access]);
    cells.setU32(KIND, row < order.length ? log.isRead[access] : PADDING);
    cells.copy(ADDRESS, this.#addresses, region);
    cells.copy(WORD, this.#words, access);
    if (row + 1 < order.length && regions[order[row + 1]] !== region) {
      cells.copy(INVERSE_OF_GAP, this.#gaps, region);
      cells.invert(INVERSE_OF_GAP);
    }
    cells.copy(BEZOUT_0, this.#bezout[0], region);
    cells.copy(BEZOUT_1, this.#bezout[1], region);
  }

  wipe(): void {
    wipeArrays(this.#order, this.#regions, this.#addresses, this.#gaps, ...this.#bezout);
  }
}

/** Lists the indices of `words` by word: a radix sort, on 16 bits at a time. */
function orderByWord(words: BigUint64Array): Uint32Array {
  const digits = new Uint16Array(words.buffer, words.byteOffset, 4 * words.length);
  const keys = new Uint32Array(words.length);
  const sortOn = (digit: number, within?: Uint32Array): Uint32Array => {
    for (let index = 0; index < keys.length; index++) keys[index] = digits[4 * index + digit];
    const order = orderByKey(keys, within);
    within?.fill(0);
    keys.fill(0);
    return order;
  };
  return sortOn(3, sortOn(2, sortOn(1, sortOn(0))));
}
