import { INSTRUCTIONS } from '../../isa/instructions.js';
import { base, P } from '../../math/field.js';
import { halvesOf } from '../../math/packed/words.js';
import { wipeArrays, type ExecutionTrace } from '../../vm/trace.js';
import { U32_OPERATION, u32SectionRows } from '../../vm/u32-lookups.js';
import { bitCount, floorLog2 } from '../../vm/u32-operations.js';
import { Sections } from './ordering.js';
import type { Cells, RowWriter } from './row-buffer.js';

const IS_FIRST = 0;
const BITS = 1;
const INVERSE_OF_BITS_MINUS_33 = 2;
const OPCODE = 3;
const LEFT = 4;
const INVERSE_OF_LEFT = 5;
const RIGHT = 6;
const INVERSE_OF_RIGHT = 7;
const RESULT = 8;
const MULTIPLICITY = 9;

const MAX_SECTION_ROWS = 33;
/** The result of `lt` in a row whose operands are equal, and so leave the comparison to the rows above. */
const UNDECIDED = 2;

/**
 * A section for each distinct operation: its row k has the operands shifted right by k bits, and the result for those.
 * Padding goes on with the last operation, with no bits left of its operands.
 */
export class U32Table implements RowWriter {
  readonly #sections: Sections;
  readonly #operations: Uint32Array;
  readonly #multiplicities: Uint32Array;
  readonly #height: number;
  readonly #bitsMinus33 = halvesOf(BigUint64Array.from({ length: 33 }, (_, bits) => P - BigInt(33 - bits)));
  /** The current section's operation. An empty table is padded as if for `split`. */
  readonly #operation = new Uint32Array(U32_OPERATION.size);
  /** If the operation is `pow`, its result in each row of the section. */
  readonly #powers = new BigUint64Array(MAX_SECTION_ROWS + 1);
  readonly #powerHalves = halvesOf(this.#powers);

  constructor({ u32, heights }: ExecutionTrace) {
    const { size, opcode, left, right } = U32_OPERATION;
    const operations = (this.#operations = u32.operations);
    this.#multiplicities = halvesOf(u32.multiplicities);
    this.#height = heights.u32;
    this.#sections = new Sections(u32.multiplicities.length, (section) => {
      const at = size * section;
      return u32SectionRows(operations[at + opcode], operations[at + left], operations[at + right]);
    });
    this.#operation[opcode] = INSTRUCTIONS.split.opcode;
  }

  writeRow(row: number, cells: Cells): void {
    const sections = this.#sections;
    if (this.#height > 0 && sections.seek(Math.min(row, this.#height - 1))) this.#load(sections.current);
    const bits = row < this.#height ? row - sections.firstRow : 0;
    if (row < this.#height && bits === 0) {
      cells.setU32(IS_FIRST, 1);
      cells.copy(MULTIPLICITY, this.#multiplicities, sections.current);
    }
    cells.setU32(BITS, bits);
    cells.copy(INVERSE_OF_BITS_MINUS_33, this.#bitsMinus33, bits);
    cells.invert(INVERSE_OF_BITS_MINUS_33);
    this.#writeOperation(cells, row < this.#height ? bits : MAX_SECTION_ROWS);
  }

  #load(section: number): void {
    const operation = this.#operation;
    const powers = this.#powers;
    operation.set(this.#operations.subarray(U32_OPERATION.size * section, U32_OPERATION.size * (section + 1)));
    if (operation[U32_OPERATION.opcode] !== INSTRUCTIONS.pow.opcode) return;
    const root = new BigUint64Array(operation.buffer)[0];
    const exponent = operation[U32_OPERATION.right];
    powers.fill(1n);
    for (let shift = floorLog2(exponent); shift >= 0; shift--) {
      const square = base.mul(powers[shift + 1], powers[shift + 1]);
      powers[shift] = (exponent >>> shift) & 1 ? base.mul(square, root) : square;
    }
  }

  #writeOperation(cells: Cells, shift: number): void {
    const operation = this.#operation;
    const opcode = operation[U32_OPERATION.opcode];
    const left = shift < 32 ? operation[U32_OPERATION.left] >>> shift : 0;
    const right = shift < 32 ? operation[U32_OPERATION.right] >>> shift : 0;
    cells.setU32(OPCODE, opcode);
    if (opcode === INSTRUCTIONS.pow.opcode) {
      cells.copy(LEFT, operation, 0);
      cells.copy(INVERSE_OF_LEFT, operation, 0);
    } else {
      cells.setU32(LEFT, left);
      cells.setU32(INVERSE_OF_LEFT, left);
    }
    cells.setU32(RIGHT, right);
    cells.setU32(INVERSE_OF_RIGHT, right);
    cells.invert(INVERSE_OF_LEFT);
    cells.invert(INVERSE_OF_RIGHT);

    switch (opcode) {
      case INSTRUCTIONS.lt.opcode:
        return cells.setU32(RESULT, left === right && shift > 0 ? UNDECIDED : Number(left < right));
      case INSTRUCTIONS.and.opcode:
        return cells.setU32(RESULT, left & right);
      case INSTRUCTIONS.pop_count.opcode:
        return cells.setU32(RESULT, bitCount(left));
      case INSTRUCTIONS.log_2_floor.opcode:
        // The result for the whole operand stands in every row, until no bit is left.
        return left === 0 ? cells.setWord(RESULT, P - 1n) : cells.setU32(RESULT, floorLog2(left) + shift);
      case INSTRUCTIONS.pow.opcode:
        return cells.copy(RESULT, this.#powerHalves, shift);
    }
  }

  wipe(): void {
    this.#sections.wipe();
    wipeArrays(this.#operation, this.#powers);
  }
}
