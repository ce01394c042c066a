import { STACK_REGISTERS } from '../../isa/instructions.js';
import { halvesOf } from '../../math/packed/words.js';
import type { ExecutionTrace } from '../../vm/trace.js';
import { orderAccesses } from './ordering.js';
import type { Cells, RowWriter } from './row-buffer.js';

const CYCLE = 0;
const DIRECTION = 1;
const POINTER = 2;
const WORD = 3;

const GROWS = 0;
const SHRINKS = 1;
const PADDING = 2;

/** The words that moved below the stack's registers and back, by position and then by time. Padding repeats the last. */
export class OpStackTable implements RowWriter {
  readonly #order: Uint32Array;
  readonly #words: Uint32Array;
  readonly #trace: ExecutionTrace;

  constructor(trace: ExecutionTrace, clockJumps: Uint32Array) {
    this.#trace = trace;
    const { pointers, cycles, words } = trace.underflow;
    this.#order = orderAccesses(pointers, clockJumps, cycles);
    this.#words = halvesOf(words);
  }

  writeRow(row: number, cells: Cells): void {
    const order = this.#order;
    const trace = this.#trace;
    if (order.length === 0) {
      cells.setU32(DIRECTION, PADDING);
      cells.setU32(POINTER, STACK_REGISTERS);
      return;
    }
    const move = order[Math.min(row, order.length - 1)];
    const cycle = trace.underflow.cycles[move];
    const pointer = trace.underflow.pointers[move];
    const direction = pointer < trace.cycles.stackSizes[cycle] ? SHRINKS : GROWS;
    cells.setU32(CYCLE, cycle);
    cells.setU32(DIRECTION, row < order.length ? direction : PADDING);
    cells.setU32(POINTER, pointer);
    cells.copy(WORD, this.#words, move);
  }

  wipe(): void {
    this.#order.fill(0);
  }
}
