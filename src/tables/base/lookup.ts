import { lookupByte } from '../../hash/tip5-constants.js';
import { LOOKUP_HEIGHT } from '../../vm/heights.js';
import type { ExecutionTrace } from '../../vm/trace.js';
import type { Cells, RowWriter } from './row-buffer.js';

const IS_PADDING = 0;
const BYTE_IN = 1;
const BYTE_OUT = 2;
const MULTIPLICITY = 3;

/** Tip5's S-box, by byte. */
export function byteLookups(): Uint8Array {
  return Uint8Array.from({ length: LOOKUP_HEIGHT }, (_, byte) => lookupByte(byte));
}

/** The S-box, and how often the cascade table asks for each byte. */
export class LookupTable implements RowWriter {
  readonly #multiplicities = new Uint32Array(LOOKUP_HEIGHT);

  constructor({ cascade }: ExecutionTrace) {
    for (const limb of cascade.limbs) {
      this.#multiplicities[limb >> 8]++;
      this.#multiplicities[limb & 0xff]++;
    }
  }

  writeRow(row: number, cells: Cells): void {
    if (row >= LOOKUP_HEIGHT) return cells.setU32(IS_PADDING, 1);
    cells.setU32(BYTE_IN, row);
    cells.setU32(BYTE_OUT, lookupByte(row));
    cells.setU32(MULTIPLICITY, this.#multiplicities[row]);
  }

  wipe(): void {
    this.#multiplicities.fill(0);
  }
}
