import { RATE, STATE_WORDS } from '../hash/tip5-constants.js';
import { INSTRUCTIONS, STACK_REGISTERS } from '../isa/instructions.js';
import type { Program } from '../isa/program.js';
import { DEFAULT_LIMITS } from '../limits.js';
import type { Steps } from '../steps.js';
import type { Execution } from './execution.js';
import type { TableHeights } from './heights.js';
import type { Machine } from './machine.js';
import type { Measurement } from './measure.js';
import { allocateRegisterLog, RegisterWriter, type RegisterLog } from './register-log.js';
import { execute } from './run.js';
import { hashProgram, Tally } from './tally.js';

/** The processor at the start of each cycle. */
export interface CycleLog {
  readonly addresses: Uint32Array;
  readonly stackSizes: Uint32Array;
  readonly callDepths: Uint32Array;
  /** Of the innermost call, or 0. */
  readonly returnAddresses: Uint32Array;
}

/** Each word that left the registers for the stack's depths, or came back, in the order of time. */
export interface UnderflowLog {
  readonly cycles: Uint32Array;
  /** The size of the stack without the word that caused the move. */
  readonly pointers: Uint32Array;
  readonly words: BigUint64Array;
}

/** Each access to RAM, in the order of time. */
export interface RamLog {
  readonly cycles: Uint32Array;
  readonly cells: Uint32Array;
  readonly isRead: Uint8Array;
  readonly words: BigUint64Array;
  /** By cell, not by access. */
  readonly addresses: BigUint64Array;
}

/** The steps of the hash table, in its order: hashing the program, then the sponge, then the fixed-length hashes. */
export interface HashLog {
  readonly opcodes: Uint8Array;
  /** The 16 words that each step starts from. Its other rows are computed again when they are filled. */
  readonly inputs: BigUint64Array;
}

/** All that the nine tables are made from. It holds the witness: see `wipeTrace`. */
export interface ExecutionTrace {
  readonly program: Program;
  readonly heights: TableHeights;
  readonly cycles: CycleLog;
  readonly registers: RegisterLog;
  readonly underflow: UnderflowLog;
  readonly ram: RamLog;
  readonly hash: HashLog;
  /** The limbs by row, and their multiplicities by limb. */
  readonly cascade: { readonly limbs: Uint16Array; readonly multiplicities: Uint32Array };
  /** By section; see `U32_OPERATION`. */
  readonly u32: { readonly operations: Uint32Array; readonly multiplicities: BigUint64Array };
}

/** Runs an execution again, after `measure`, and records it. */
export function* trace(execution: Execution, measurement: Measurement): Steps<ExecutionTrace> {
  const { cycles, log2PaddedHeight, output, sizes } = measurement;
  // The caller's limits have been met once, so the run needs no more than what was measured.
  const limits = {
    ...DEFAULT_LIMITS,
    maxCycles: cycles,
    maxLog2PaddedHeight: log2PaddedHeight,
    maxVmWords: Math.max(sizes.stackSize, sizes.callDepth, sizes.ramCells, output.length),
  };
  const recorder = new Recorder(execution.program, measurement);
  try {
    return yield* execute(execution, { limits }, recorder, (vm) => recorder.traceOf(vm));
  } finally {
    recorder.wipe();
  }
}

export function wipeTrace({ cycles, registers, underflow, ram, hash, cascade, u32 }: ExecutionTrace): void {
  for (const log of [cycles, registers, underflow, ram, hash, cascade, u32]) wipeArrays(...Object.values(log));
}

export function wipeArrays(...arrays: ArrayBufferView[]): void {
  for (const array of arrays) new Uint8Array(array.buffer, array.byteOffset, array.byteLength).fill(0);
}

class Recorder extends Tally {
  private readonly logs: Omit<ExecutionTrace, 'program' | 'heights' | 'cascade' | 'u32'>;
  private readonly registers: RegisterWriter;
  private nextSpongeStep = 0;
  private nextHashStep: number;

  constructor(program: Program, measurement: Measurement) {
    super(program);
    const { heights, sizes } = measurement;
    this.nextHashStep = heights.program / RATE + sizes.spongeSteps;
    const steps = this.nextHashStep + sizes.hashSteps;
    this.logs = {
      cycles: {
        addresses: new Uint32Array(heights.processor),
        stackSizes: new Uint32Array(heights.processor),
        callDepths: new Uint32Array(heights.processor),
        returnAddresses: new Uint32Array(heights.processor),
      },
      registers: allocateRegisterLog(heights.processor, sizes.registerWords),
      underflow: {
        cycles: new Uint32Array(heights.opStack),
        pointers: new Uint32Array(heights.opStack),
        words: new BigUint64Array(heights.opStack),
      },
      ram: {
        cycles: new Uint32Array(heights.ram),
        cells: new Uint32Array(heights.ram),
        isRead: new Uint8Array(heights.ram),
        words: new BigUint64Array(heights.ram),
        addresses: new BigUint64Array(sizes.ramCells),
      },
      hash: { opcodes: new Uint8Array(steps), inputs: new BigUint64Array(steps * STATE_WORDS) },
    };
    this.registers = new RegisterWriter(this.logs.registers);
    hashProgram(program, (rounds) => this.recordStep(this.nextSpongeStep++, INSTRUCTIONS.hash.opcode, rounds));
  }

  override beginCycle(vm: Machine): void {
    const { addresses, stackSizes, callDepths, returnAddresses } = this.logs.cycles;
    addresses[vm.cycle] = vm.address;
    stackSizes[vm.cycle] = vm.stack.length;
    callDepths[vm.cycle] = vm.jumpStack.length;
    returnAddresses[vm.cycle] = vm.jumpStack.at(-1) ?? 0;
    this.registers.append(vm);
    super.beginCycle(vm);
  }

  override resizeStack(vm: Machine, growth: number): void {
    const { cycles, pointers, words } = this.logs.underflow;
    // No instruction changes the words that it moves across the sixteenth register, so they are still in place.
    const smallerSize = vm.stack.length - Math.max(growth, 0);
    for (let i = 0; i < Math.abs(growth); i++) {
      cycles[this.opStackRows + i] = vm.cycle;
      pointers[this.opStackRows + i] = smallerSize + i;
      words[this.opStackRows + i] = vm.stack.words[smallerSize + i - STACK_REGISTERS];
    }
    super.resizeStack(vm, growth);
  }

  override accessRam(vm: Machine, cell: number, isRead: boolean): void {
    const { ram } = this.logs;
    ram.cycles[this.ramRows] = vm.cycle;
    ram.cells[this.ramRows] = cell;
    ram.isRead[this.ramRows] = isRead ? 1 : 0;
    ram.words[this.ramRows] = vm.ram.values.words[cell];
    super.accessRam(vm, cell, isRead);
  }

  override resetSponge(): void {
    this.logs.hash.opcodes[this.nextSpongeStep++] = INSTRUCTIONS.sponge_init.opcode;
    super.resetSponge();
  }

  override permute(opcode: number, rounds: BigUint64Array): void {
    this.recordStep(opcode === INSTRUCTIONS.hash.opcode ? this.nextHashStep++ : this.nextSpongeStep++, opcode, rounds);
    super.permute(opcode, rounds);
  }

  private recordStep(step: number, opcode: number, rounds: BigUint64Array): void {
    const { opcodes, inputs } = this.logs.hash;
    opcodes[step] = opcode;
    for (let i = 0; i < STATE_WORDS; i++) inputs[step * STATE_WORDS + i] = rounds[i];
  }

  traceOf(vm: Machine): ExecutionTrace {
    const { limbs, multiplicities, size } = this.cascade;
    this.logs.ram.addresses.set(vm.ram.addresses);
    return {
      ...this.logs,
      program: vm.program,
      heights: this.heights,
      cascade: { limbs: limbs.slice(0, size), multiplicities: multiplicities.slice() },
      u32: this.u32.toArrays(),
    };
  }

  override wipe(): void {
    super.wipe();
    this.registers.wipe();
  }
}
