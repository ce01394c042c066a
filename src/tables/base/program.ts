import { RATE } from '../../hash/tip5-constants.js';
import { halvesOf } from '../../math/packed/words.js';
import type { ExecutionTrace } from '../../vm/trace.js';
import type { Cells, RowWriter } from './row-buffer.js';

const ADDRESS = 0;
const WORD = 1;
const MULTIPLICITY = 2;
const INDEX_IN_CHUNK = 3;
const INVERSE_OF_REST_OF_CHUNK = 4;
const IS_HASH_PADDING = 5;
const IS_TABLE_PADDING = 6;

/** The program's words as they are hashed, and how often each was executed. */
export class ProgramTable implements RowWriter {
  readonly #code: Uint32Array;
  readonly #executions: Uint32Array;
  readonly #height: number;

  constructor({ program, cycles, heights }: ExecutionTrace) {
    this.#code = halvesOf(program.words);
    this.#height = heights.program;
    this.#executions = new Uint32Array(program.words.length);
    for (let cycle = 0; cycle < heights.processor; cycle++) this.#executions[cycles.addresses[cycle]]++;
  }

  writeRow(row: number, cells: Cells): void {
    cells.setU32(ADDRESS, row);
    cells.setU32(INDEX_IN_CHUNK, row % RATE);
    cells.setU32(INVERSE_OF_REST_OF_CHUNK, RATE - 1 - (row % RATE));
    cells.invert(INVERSE_OF_REST_OF_CHUNK);
    if (row < this.#executions.length) {
      cells.copy(WORD, this.#code, row);
      cells.setU32(MULTIPLICITY, this.#executions[row]);
      return;
    }
    cells.setU32(WORD, row === this.#executions.length ? 1 : 0);
    cells.setU32(IS_HASH_PADDING, 1);
    cells.setU32(IS_TABLE_PADDING, row < this.#height ? 0 : 1);
  }

  wipe(): void {
    this.#executions.fill(0);
  }
}
