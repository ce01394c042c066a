import type { TritonError } from '../errors.js';
import { DIGEST_WORDS, type Digest } from '../hash/digest.js';
import { ROUNDS, STATE_WORDS } from '../hash/tip5-constants.js';
import { INSTRUCTIONS, STACK_REGISTERS } from '../isa/instructions.js';
import { labelAt, NO_OPCODE, opcodesOf, programDigest, type Program } from '../isa/program.js';
import { limitExceeded, resolveLimits, type Limits } from '../limits.js';
import type { Felt } from '../math/field.js';
import { scratch } from '../runtime/host.js';
import { permutationTrace, permute } from '../hash/permutation.js';
import { crashError, type CrashCause, type VmState } from './crash.js';
import type { Execution, RunOptions } from './execution.js';
import { OperandStack } from './operand-stack.js';
import { Ram } from './ram.js';
import { WordList } from '../math/packed/word-list.js';

export const HELPER_WORDS = 6;

/** The state of Tip5 before each round, and after the last. */
export const PERMUTATION_ROWS = ROUNDS + 1;

/** Is told of all that a run adds to the tables. */
export interface Observer {
  /** Before each instruction. */
  beginCycle(vm: Machine): void;
  /** After an instruction that changed the size of the operand stack, by `growth` words. */
  resizeStack(vm: Machine, growth: number): void;
  /** After the cell has been read or written. */
  accessRam(vm: Machine, cell: number, isRead: boolean): void;
  resetSponge(): void;
  /** `rounds` are the states of one permutation, made for the hash table's instruction `opcode`. */
  permute(opcode: number, rounds: BigUint64Array): void;
  /** Only `pow` has a left operand with a high half. */
  lookUpU32(opcode: number, left: number, right: number, leftHigh?: number): void;
}

/** The state of a run, and the operations on it that instructions share. */
export class Machine {
  readonly program: Program;
  readonly programDigest: Digest;
  readonly opcodes: Uint8Array;
  readonly limits: Limits;

  cycle = 0;
  address = 0;
  /** Where the next cycle starts. An instruction that jumps changes it. */
  nextAddress = 0;
  halted = false;

  readonly stack = new OperandStack();
  /** The return address of each call. The word before that address is the call's destination. */
  readonly jumpStack: number[] = [];
  readonly ram: Ram;
  readonly output = new WordList();
  /** How much of each kind of input has been read. */
  readonly consumed = { publicInput: 0, individualTokens: 0, digests: 0 };

  readonly sponge = new BigUint64Array(STATE_WORDS);
  hasSponge = false;
  /** The state of the fixed-length hash, which is apart from the sponge. */
  readonly hasher = new BigUint64Array(STATE_WORDS);
  /** The words that the last instruction to need them took from RAM or secret input: its helper variables. */
  readonly helpers = new BigUint64Array(HELPER_WORDS);
  readonly #rounds = new BigUint64Array(PERMUTATION_ROWS * STATE_WORDS);
  readonly #options: RunOptions;

  constructor(
    readonly execution: Execution,
    options: RunOptions,
    readonly observer?: Observer,
  ) {
    this.#options = options;
    this.limits = resolveLimits(options.limits);
    this.program = execution.program;
    this.opcodes = opcodesOf(this.program);
    this.programDigest = programDigest(this.program);
    this.ram = new Ram(execution.nonDeterminism.ram);
    // A program finds its own digest in the five deepest registers.
    this.stack.grow(STACK_REGISTERS);
    this.programDigest.forEach((word, index) => this.stack.set(STACK_REGISTERS - DIGEST_WORDS + index, word));
  }

  opcodeAt(address: number): number {
    return address < this.opcodes.length ? this.opcodes[address] : NO_OPCODE;
  }

  /** The destination of the innermost call. */
  get callDestination(): number {
    return Number(this.program.words[this.jumpStack[this.jumpStack.length - 1] - 1]);
  }

  readRam(address: Felt): Felt {
    const cell = this.#cellAt(address, true);
    this.observer?.accessRam(this, cell, true);
    return this.ram.values.words[cell];
  }

  writeRam(address: Felt, word: Felt): void {
    const cell = this.#cellAt(address, false);
    this.ram.values.words[cell] = word;
    this.observer?.accessRam(this, cell, false);
  }

  #cellAt(address: Felt, isRead: boolean): number {
    // Checked first, since the cell that passes the limit could double the memory in use.
    const cells = this.ram.values.length;
    if (cells === this.limits.maxVmWords && !this.ram.hasCellAt(address)) this.checkSize('RAM', cells + 1);
    return this.ram.cellAt(address, isRead);
  }

  permute(state: BigUint64Array, instruction: 'hash' | 'sponge_absorb' | 'sponge_squeeze'): void {
    if (!this.observer) return permute(state);
    permutationTrace(state, this.#rounds);
    this.observer.permute(INSTRUCTIONS[instruction].opcode, this.#rounds);
  }

  /** The value of a register, which must be a u32. */
  u32(register: number): number {
    if (this.stack.high(register) !== 0) throw this.crash('FailedU32Conversion');
    return this.stack.low(register);
  }

  checkSize(what: string, entries: number): void {
    if (entries <= this.limits.maxVmWords) return;
    throw limitExceeded(this.limits, 'maxVmWords', `the VM's ${what} grew too large in cycle ${this.cycle}`);
  }

  /** Instructions call this before they change anything, so that the state shown is the one that they met. */
  crash(cause: CrashCause): TritonError {
    const { program, cycle, address } = this;
    const state = this.#options.exposeState ? this.state() : undefined;
    return crashError(cause, { program, cycle, address, opcode: this.opcodeAt(address) }, state);
  }

  state(): VmState {
    const { program } = this;
    return {
      stack: this.stack.toArray().reverse(),
      callStack: this.jumpStack.map((origin) => labelAt(program, program.words[origin - 1])).reverse(),
      ram: this.ram.toMap(),
      ...(this.hasSponge && { sponge: Array.from(this.sponge) }),
      output: this.output.toArray(),
    };
  }

  /** The bytes of the parts that grow with the run, other than the jump stack. */
  get allocatedBytes(): number {
    return this.stack.allocatedBytes + this.ram.allocatedBytes + this.output.allocatedBytes;
  }

  wipe(): void {
    this.stack.wipe();
    this.ram.wipe();
    this.output.wipe();
    this.jumpStack.fill(0);
    scratch().words.fill(0n);
    for (const words of [this.sponge, this.hasher, this.helpers, this.#rounds]) words.fill(0n);
  }
}
