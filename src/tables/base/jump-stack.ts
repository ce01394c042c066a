import { halvesOf } from '../../math/packed/words.js';
import type { CycleLog, ExecutionTrace } from '../../vm/trace.js';
import { orderAccesses } from './ordering.js';
import type { Cells, RowWriter } from './row-buffer.js';

const CYCLE = 0;
const OPCODE = 1;
const CALL_FRAME = 2;

/** Sets three columns: the depth of calls in a cycle, and the innermost call's return address and destination. */
export function writeCallFrame(cells: Cells, column: number, log: CycleLog, code: Uint32Array, cycle: number): void {
  if (log.callDepths[cycle] === 0) return;
  cells.setU32(column, log.callDepths[cycle]);
  cells.setU32(column + 1, log.returnAddresses[cycle]);
  cells.copy(column + 2, code, log.returnAddresses[cycle] - 1);
}

/** The processor's rows, its padding included, by depth of calls and then by time. */
export class JumpStackTable implements RowWriter {
  readonly #code: Uint32Array;
  readonly #log: CycleLog;
  readonly #order: Uint32Array;
  /** The padding follows the row of `halt`. That is not the last one, unless the program halted at its greatest depth. */
  readonly #haltRow: number;
  readonly #paddingRows: number;

  constructor(trace: ExecutionTrace, rows: number, clockJumps: Uint32Array) {
    this.#code = halvesOf(trace.program.words);
    this.#log = trace.cycles;
    this.#order = orderAccesses(trace.cycles.callDepths, clockJumps);
    this.#haltRow = this.#order.indexOf(this.#order.length - 1);
    this.#paddingRows = rows - this.#order.length;
    clockJumps[1] += this.#paddingRows;
  }

  writeRow(row: number, cells: Cells): void {
    const log = this.#log;
    const code = this.#code;
    const paddingSoFar = Math.min(Math.max(row - this.#haltRow, 0), this.#paddingRows);
    const source = row - paddingSoFar;
    const cycle = this.#order[source];
    cells.setU32(CYCLE, source === this.#haltRow ? cycle + paddingSoFar : cycle);
    cells.setU32(OPCODE, code[2 * log.addresses[cycle]]);
    writeCallFrame(cells, CALL_FRAME, log, code, cycle);
  }

  wipe(): void {
    this.#order.fill(0);
  }
}
