import type { ExecutionTrace } from '../../vm/trace.js';
import { byteLookups } from './lookup.js';
import type { Cells, RowWriter } from './row-buffer.js';

const IS_PADDING = 0;
const HIGH_IN = 1;
const LOW_IN = 2;
const HIGH_OUT = 3;
const LOW_OUT = 4;
const MULTIPLICITY = 5;

/** Turns each 16-bit lookup of the hash table into two of the lookup table's. */
export class CascadeTable implements RowWriter {
  readonly #lookups = byteLookups();
  readonly #trace: ExecutionTrace;

  constructor(trace: ExecutionTrace) {
    this.#trace = trace;
  }

  writeRow(row: number, cells: Cells): void {
    const { limbs, multiplicities } = this.#trace.cascade;
    if (row >= limbs.length) return cells.setU32(IS_PADDING, 1);
    const limb = limbs[row];
    cells.setU32(HIGH_IN, limb >> 8);
    cells.setU32(LOW_IN, limb & 0xff);
    cells.setU32(HIGH_OUT, this.#lookups[limb >> 8]);
    cells.setU32(LOW_OUT, this.#lookups[limb & 0xff]);
    cells.setU32(MULTIPLICITY, multiplicities[limb]);
  }
}
