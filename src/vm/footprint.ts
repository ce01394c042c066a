import { RATE, STATE_WORDS } from '../hash/tip5-constants.js';
import { bezoutBytes } from '../math/bezout.js';
import type { TableHeights } from './heights.js';
import { SNAPSHOT_CYCLES } from './register-log.js';

/** What sizes a trace, besides the heights of the tables. */
export interface TraceSizes {
  /** Words in the log of the processor's registers. */
  readonly registerWords: number;
  /** Resets and permutations of the sponge. */
  readonly spongeSteps: number;
  /** Permutations for `hash` and the Merkle steps. */
  readonly hashSteps: number;
  /** Distinct addresses that were touched. */
  readonly ramCells: number;
  readonly u32Sections: number;
  /** The greatest size of the operand stack, and of the jump stack. */
  readonly stackSize: number;
  readonly callDepth: number;
  /** What the machine and the tally allocate as they grow. */
  readonly runBytes: number;
}

/** The cascade's counters, the buffer in which rows are filled, the counters of the sorts, and the host's Wasm. */
const FIXED_BYTES = 3 * 2 ** 20;

/** The host's Wasm memory grows for Bézout's longest transform, of under 4 words a cell, and for as much scratch. */
const WASM_BYTES_PER_CELL = 2 * 4 * 8;

/**
 * Sums all that `trace` and `createBaseTable` allocate, as if nothing but Bézout's scratch were ever collected. In each
 * pair of bytes, the first belongs to the trace and the second to the table.
 */
export function traceBytesOf(heights: TableHeights, sizes: TraceSizes): number {
  const permutations = heights.program / RATE + sizes.spongeSteps + sizes.hashSteps;
  const bytes =
    FIXED_BYTES +
    sizes.runBytes +
    (25 + 13) * heights.program +
    (20 + 4 / SNAPSHOT_CYCLES + 8) * heights.processor +
    8 * sizes.registerWords +
    (16 + 4) * heights.opStack +
    4 * sizes.stackSize +
    (32 + 4) * sizes.callDepth +
    (17 + 4) * heights.ram +
    (8 + 56) * sizes.ramCells +
    bezoutBytes(sizes.ramCells) +
    WASM_BYTES_PER_CELL * sizes.ramCells +
    (8 * STATE_WORDS + 1 + 4) * permutations +
    (24 + 4) * sizes.u32Sections;
  return Math.ceil(bytes);
}
