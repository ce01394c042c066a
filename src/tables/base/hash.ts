import { LOOKUP_WORDS, RATE, ROUND_CONSTANTS, ROUNDS, STATE_WORDS } from '../../hash/tip5-constants.js';
import { INSTRUCTIONS } from '../../isa/instructions.js';
import { halvesOf } from '../../math/packed/words.js';
import { LIMBS_IN_WORD, splitMontgomery } from '../../vm/cascade-lookups.js';
import { PERMUTATION_ROWS } from '../../vm/machine.js';
import { wipeArrays, type ExecutionTrace } from '../../vm/trace.js';
import { permutationTrace } from '../../hash/permutation.js';
import { byteLookups } from './lookup.js';
import { Sections } from './ordering.js';
import type { Cells, RowWriter } from './row-buffer.js';

const MODE = 0;
const OPCODE = 1;
const ROUND = 2;
/** For each of the first four words, its limbs from the highest down: before the lookup, and after it. */
const FIRST_LIMB_IN = 3;
const FIRST_LIMB_OUT = 19;
const FIRST_WHOLE_WORD = 35;
const FIRST_INVERSE = 47;
const FIRST_CONSTANT = 51;

/** The values of the mode column, which is 0 in padding rows. */
const HASHING_PROGRAM = 1;
const SPONGE = 2;
const FIXED_LENGTH = 3;

/** Six rows for each permutation of Tip5 and one for each reset of the sponge. Padding is round 0 of a state of zeros. */
export class HashTable implements RowWriter {
  readonly #steps: Sections;
  readonly #state = new BigUint64Array(STATE_WORDS);
  readonly #rounds = new BigUint64Array(PERMUTATION_ROWS * STATE_WORDS);
  readonly #roundHalves = halvesOf(this.#rounds);
  readonly #zeros = new Uint32Array(2 * STATE_WORDS);
  readonly #constants = halvesOf(new BigUint64Array(ROUND_CONSTANTS));
  readonly #lookups = byteLookups();
  readonly #limbs = new Uint16Array(LIMBS_IN_WORD);
  readonly #trace: ExecutionTrace;

  constructor(trace: ExecutionTrace) {
    this.#trace = trace;
    const { opcodes } = trace.hash;
    const rowsOf = (step: number): number => (opcodes[step] === INSTRUCTIONS.sponge_init.opcode ? 1 : PERMUTATION_ROWS);
    this.#steps = new Sections(opcodes.length, rowsOf);
  }

  writeRow(row: number, cells: Cells): void {
    const steps = this.#steps;
    const trace = this.#trace;
    if (row >= trace.heights.hash) {
      cells.setU32(OPCODE, INSTRUCTIONS.hash.opcode);
      return this.#writeRound(cells, this.#zeros, 0);
    }
    if (steps.seek(row)) {
      this.#state.set(trace.hash.inputs.subarray(steps.current * STATE_WORDS, (steps.current + 1) * STATE_WORDS));
      permutationTrace(this.#state, this.#rounds);
    }
    const opcode = trace.hash.opcodes[steps.current];
    const mode = opcode === INSTRUCTIONS.hash.opcode ? FIXED_LENGTH : SPONGE;
    cells.setU32(MODE, steps.current * RATE < trace.heights.program ? HASHING_PROGRAM : mode);
    cells.setU32(OPCODE, opcode);
    this.#writeRound(cells, this.#roundHalves, row - steps.firstRow);
  }

  #writeRound(cells: Cells, states: Uint32Array, round: number): void {
    const limbs = this.#limbs;
    const lookups = this.#lookups;
    const first = round * STATE_WORDS;
    cells.setU32(ROUND, round);
    for (let word = 0; word < LOOKUP_WORDS; word++) {
      splitMontgomery(states, first + word, limbs);
      for (let i = 0; i < LIMBS_IN_WORD; i++) {
        const limb = limbs[LIMBS_IN_WORD - 1 - i];
        cells.setU32(FIRST_LIMB_IN + LIMBS_IN_WORD * word + i, limb);
        cells.setU32(FIRST_LIMB_OUT + LIMBS_IN_WORD * word + i, (lookups[limb >> 8] << 8) | lookups[limb & 0xff]);
      }
      // The limbs are those of a canonical word if the high half is not all ones, or else the low half is zero.
      cells.setU32(FIRST_INVERSE + word, ~((limbs[3] << 16) | limbs[2]));
      cells.invert(FIRST_INVERSE + word);
    }
    for (let word = LOOKUP_WORDS; word < STATE_WORDS; word++) {
      cells.copy(FIRST_WHOLE_WORD + word - LOOKUP_WORDS, states, first + word);
    }
    if (round === ROUNDS) return;
    for (let word = 0; word < STATE_WORDS; word++) cells.copy(FIRST_CONSTANT + word, this.#constants, first + word);
  }

  wipe(): void {
    this.#steps.wipe();
    wipeArrays(this.#state, this.#rounds, this.#limbs);
  }
}
