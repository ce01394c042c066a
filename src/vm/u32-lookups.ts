import { INSTRUCTIONS } from '../isa/instructions.js';
import { KeyIndex } from './key-index.js';
import { floorLog2 } from './u32-operations.js';
import { WordList } from '../math/packed/word-list.js';

/** Where the parts of an operation lie among its four 32-bit numbers. The first two are the left operand's halves. */
export const U32_OPERATION = { left: 0, leftHigh: 1, right: 2, opcode: 3, size: 4 } as const;

/** A section strips a bit from the operands in each row, until none is left; the base of `pow` stays whole. */
export function u32SectionRows(opcode: number, left: number, right: number): number {
  return 2 + floorLog2(opcode === INSTRUCTIONS.pow.opcode ? right : left | right);
}

/** The distinct operations that the u32 table has been asked for: a section for each, in order of first use. */
export class U32Lookups {
  rows = 0;
  readonly #index = new KeyIndex(U32_OPERATION.size / 2);
  readonly #counts = new WordList();
  readonly #key = new Uint32Array(U32_OPERATION.size);

  add(opcode: number, left: number, right: number, leftHigh: number): void {
    const key = this.#key;
    const counts = this.#counts;
    key[U32_OPERATION.left] = left;
    key[U32_OPERATION.leftHigh] = leftHigh;
    key[U32_OPERATION.right] = right;
    key[U32_OPERATION.opcode] = opcode;
    const section = this.#index.numberOf(key);
    if (section === counts.length) {
      counts.push(0n);
      this.rows += u32SectionRows(opcode, left, right);
    }
    counts.halves[2 * section]++;
  }

  get size(): number {
    return this.#index.size;
  }

  /** Copies of the operations, and of how often each was asked for. */
  toArrays(): { operations: Uint32Array; multiplicities: BigUint64Array } {
    return {
      operations: this.#index.keys.halves.slice(0, U32_OPERATION.size * this.size),
      multiplicities: this.#counts.words.slice(0, this.size),
    };
  }

  get allocatedBytes(): number {
    return this.#index.allocatedBytes + this.#counts.allocatedBytes;
  }

  wipe(): void {
    this.#index.wipe();
    this.#counts.wipe();
    this.#key.fill(0);
  }
}
