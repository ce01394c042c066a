import { INSTRUCTIONS, instructionWithOpcode, STACK_REGISTERS } from '../../isa/instructions.js';
import { base, type Felt } from '../../math/field.js';
import { halvesOf } from '../../math/packed/words.js';
import { HELPER_WORDS } from '../../vm/machine.js';
import { RegisterReader } from '../../vm/register-log.js';
import { wipeArrays, type CycleLog, type ExecutionTrace } from '../../vm/trace.js';
import { writeCallFrame } from './jump-stack.js';
import type { Cells, RowWriter } from './row-buffer.js';

const CYCLE = 0;
const IS_PADDING = 1;
const ADDRESS = 2;
const OPCODE = 3;
const NEXT_WORD = 4;
const FIRST_OPCODE_BIT = 5;
const CALL_FRAME = 12;
const FIRST_REGISTER = 15;
const STACK_SIZE = 31;
const FIRST_HELPER = 32;
const CLOCK_JUMP_MULTIPLICITY = 38;

const OPCODE_BITS = 7;
const ARGUMENT_BITS = 4;
const GREATEST_U32 = 0xffff_ffffn;

/** The state at the start of each cycle. Padding repeats the `halt`, while the clock runs on. */
export class ProcessorTable implements RowWriter {
  readonly #code: Uint32Array;
  readonly #log: CycleLog;
  readonly #registers: RegisterReader;
  /** Reads one cycle ahead: what an instruction fetches is in the registers only then. */
  readonly #nextRegisters: RegisterReader;
  readonly #clockJumps: Uint32Array;

  /** `clockJumps` counts the jumps of each length in the three memory tables. */
  constructor(trace: ExecutionTrace, clockJumps: Uint32Array) {
    this.#clockJumps = clockJumps;
    this.#code = halvesOf(trace.program.words);
    this.#log = trace.cycles;
    this.#registers = new RegisterReader(trace.registers);
    this.#nextRegisters = new RegisterReader(trace.registers);
  }

  writeRow(row: number, cells: Cells): void {
    const code = this.#code;
    const log = this.#log;
    const registers = this.#registers;
    const clockJumps = this.#clockJumps;
    const cycle = Math.min(row, log.addresses.length - 1);
    const address = log.addresses[cycle];
    const opcode = code[2 * address];
    const stackSize = log.stackSizes[cycle];

    cells.setU32(CYCLE, row);
    cells.setU32(IS_PADDING, row === cycle ? 0 : 1);
    cells.setU32(ADDRESS, address);
    cells.setU32(OPCODE, opcode);
    // After the program comes the 1 that pads it for hashing.
    if (2 * (address + 1) < code.length) cells.copy(NEXT_WORD, code, address + 1);
    else cells.setU32(NEXT_WORD, 1);
    for (let bit = 0; bit < OPCODE_BITS; bit++) cells.setU32(FIRST_OPCODE_BIT + bit, (opcode >> bit) & 1);
    writeCallFrame(cells, CALL_FRAME, log, code, cycle);

    registers.seek(cycle);
    for (let register = 0; register < STACK_REGISTERS; register++) {
      cells.copy(FIRST_REGISTER + register, registers.halves, RegisterReader.stackSlot(stackSize, register));
    }
    cells.setU32(STACK_SIZE, stackSize);
    this.#writeHelpers(cells, cycle, opcode, address);
    if (row < clockJumps.length) cells.setU32(CLOCK_JUMP_MULTIPLICITY, clockJumps[row]);
  }

  /** The helper variables keep the degree of an instruction's constraints low. */
  #writeHelpers(cells: Cells, cycle: number, opcode: number, address: number): void {
    const argument = instructionWithOpcode(opcode)?.argument;
    if (argument === 'count' || argument === 'register') {
      const n = this.#code[2 * (address + 1)];
      for (let bit = 0; bit < ARGUMENT_BITS; bit++) cells.setU32(FIRST_HELPER + bit, (n >> bit) & 1);
      return;
    }
    switch (opcode) {
      case INSTRUCTIONS.skiz.opcode: {
        // A skiz that did not crash is followed by an instruction. Bit 0 of its opcode says if it has an argument.
        const next = this.#code[2 * (address + 1)];
        cells.setU32(FIRST_HELPER + 1, next & 1);
        for (let pair = 0; pair < 3; pair++) cells.setU32(FIRST_HELPER + 2 + pair, (next >> (1 + 2 * pair)) & 3);
        return writeInverse(cells, this.#register(cycle, 0));
      }
      case INSTRUCTIONS.eq.opcode:
        return writeInverse(cells, base.sub(this.#register(cycle, 1), this.#register(cycle, 0)));
      case INSTRUCTIONS.recurse_or_return.opcode:
        return writeInverse(cells, base.sub(this.#register(cycle, 6), this.#register(cycle, 5)));
      case INSTRUCTIONS.split.opcode: {
        // Shows that the halves are those of a canonical word: the low one is 0, or the high one is not all ones.
        const word = this.#register(cycle, 0);
        return writeInverse(cells, (word & GREATEST_U32) === 0n ? 0n : base.sub(word >> 32n, GREATEST_U32));
      }
      case INSTRUCTIONS.sponge_absorb_mem.opcode:
      case INSTRUCTIONS.merkle_step.opcode:
      case INSTRUCTIONS.merkle_step_mem.opcode:
      case INSTRUCTIONS.xx_dot_step.opcode:
      case INSTRUCTIONS.xb_dot_step.opcode:
        this.#nextRegisters.seek(cycle + 1);
        for (let index = 0; index < HELPER_WORDS; index++) {
          cells.copy(FIRST_HELPER + index, this.#nextRegisters.halves, RegisterReader.helperSlot(index));
        }
    }
  }

  #register(cycle: number, register: number): Felt {
    return this.#registers.words[RegisterReader.stackSlot(this.#log.stackSizes[cycle], register)];
  }

  wipe(): void {
    wipeArrays(this.#registers.words, this.#nextRegisters.words, this.#clockJumps);
  }
}

function writeInverse(cells: Cells, word: Felt): void {
  cells.setWord(FIRST_HELPER, word);
  cells.invert(FIRST_HELPER);
}
