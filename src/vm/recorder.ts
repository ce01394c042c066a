import { RATE, STATE_WORDS } from '../hash/tip5-constants.js';
import { INSTRUCTIONS, STACK_REGISTERS } from '../isa/instructions.js';
import type { Program } from '../isa/program.js';
import { GrowingLog } from './growing-log.js';
import type { ExecutionTrace, HashLog } from './logs.js';
import type { Machine } from './machine.js';
import { Sizer, type Measurement } from './measure.js';
import { SLOTS, SNAPSHOT_CYCLES } from './register-log.js';
import { hashProgram } from './tally.js';

const FIRST_CAPACITY = 2 ** 12;

function emptyLogs() {
  const [u8, u32, u64] = [
    [Uint8Array, 1],
    [Uint32Array, 1],
    [BigUint64Array, 1],
  ] as const;
  return {
    cycles: new GrowingLog({
      addresses: u32,
      stackSizes: u32,
      callDepths: u32,
      returnAddresses: u32,
      changes: u32,
      snapshots: [Uint32Array, 1 / SNAPSHOT_CYCLES] as const,
    }),
    registers: new GrowingLog({ words: u64 }),
    underflow: new GrowingLog({ cycles: u32, pointers: u32, words: u64 }),
    ram: new GrowingLog({ cycles: u32, cells: u32, isRead: u8, words: u64 }),
    hash: new GrowingLog({ opcodes: u8, inputs: [BigUint64Array, STATE_WORDS] as const }),
  };
}

type Logs = ReturnType<typeof emptyLogs>;
type Log = Logs[keyof Logs];

/** Measures a run and logs it. Where the logs outgrow their allowance, it drops them and goes on measuring. */
export class Recorder extends Sizer {
  #logs: Logs | undefined = emptyLogs();
  #steps = 0;
  #allowanceBytes: number;

  /** Given the measurement of an earlier run, it allocates each log once. */
  constructor(program: Program, allowanceBytes: number, measurement?: Measurement) {
    super(program);
    this.#allowanceBytes = allowanceBytes;
    if (measurement) {
      const { heights, sizes } = measurement;
      const steps = heights.program / RATE + sizes.spongeSteps + sizes.hashSteps;
      this.#resizeAll(heights.processor, sizes.registerWords + SLOTS, heights.opStack, heights.ram, steps);
    }
    hashProgram(program, (rounds) => this.#recordStep(INSTRUCTIONS.hash.opcode, rounds));
  }

  override beginCycle(vm: Machine): void {
    const logs = this.#logs;
    if (
      logs &&
      this.#hasRoom(logs.cycles, vm.cycle + 1) &&
      this.#hasRoom(logs.registers, this.registers.wordCount + SLOTS)
    ) {
      const { addresses, stackSizes, callDepths, returnAddresses } = logs.cycles.columns;
      addresses[vm.cycle] = vm.address;
      stackSizes[vm.cycle] = vm.stack.length;
      callDepths[vm.cycle] = vm.jumpStack.length;
      returnAddresses[vm.cycle] = vm.jumpStack.at(-1) ?? 0;
    }
    super.beginCycle(vm);
  }

  override resizeStack(vm: Machine, growth: number): void {
    const log = this.#logs?.underflow;
    if (log && this.#hasRoom(log, this.opStackRows + Math.abs(growth))) {
      const { cycles, pointers, words } = log.columns;
      // No instruction changes the words that it moves across the sixteenth register, so they are still in place.
      const smallerSize = vm.stack.length - Math.max(growth, 0);
      for (let i = 0; i < Math.abs(growth); i++) {
        cycles[this.opStackRows + i] = vm.cycle;
        pointers[this.opStackRows + i] = smallerSize + i;
        words[this.opStackRows + i] = vm.stack.words[smallerSize + i - STACK_REGISTERS];
      }
    }
    super.resizeStack(vm, growth);
  }

  override accessRam(vm: Machine, cell: number, isRead: boolean): void {
    const log = this.#logs?.ram;
    if (log && this.#hasRoom(log, this.ramRows + 1)) {
      const ram = log.columns;
      ram.cycles[this.ramRows] = vm.cycle;
      ram.cells[this.ramRows] = cell;
      ram.isRead[this.ramRows] = isRead ? 1 : 0;
      ram.words[this.ramRows] = vm.ram.values.words[cell];
    }
    super.accessRam(vm, cell, isRead);
  }

  override resetSponge(): void {
    this.#recordStep(INSTRUCTIONS.sponge_init.opcode);
    super.resetSponge();
  }

  override permute(opcode: number, rounds: BigUint64Array): void {
    this.#recordStep(opcode, rounds);
    super.permute(opcode, rounds);
  }

  /** Hands the logs over, if they were kept. */
  takeTrace(vm: Machine): ExecutionTrace | undefined {
    const { heights, registers } = this;
    this.#resizeAll(heights.processor, registers.wordCount + SLOTS, heights.opStack, heights.ram, this.#steps);
    const logs = this.#logs;
    if (!logs) return undefined;
    const { changes, snapshots, ...cycles } = logs.cycles.columns;
    const { limbs, multiplicities, size } = this.cascade;
    moveHashesLast(logs.hash.columns, heights.program / RATE);
    const trace = {
      program: vm.program,
      heights,
      cycles,
      registers: { changes, snapshots, words: logs.registers.columns.words },
      underflow: logs.underflow.columns,
      ram: { ...logs.ram.columns, addresses: vm.ram.addresses.slice() },
      hash: logs.hash.columns,
      cascade: { limbs: limbs.slice(0, size), multiplicities: multiplicities.slice() },
      u32: this.u32.toArrays(),
    };
    this.#logs = undefined;
    return trace;
  }

  override wipe(): void {
    super.wipe();
    this.#dropLogs();
  }

  #recordStep(opcode: number, rounds?: BigUint64Array): void {
    const [log, step] = [this.#logs?.hash, this.#steps++];
    if (!log || !this.#hasRoom(log, this.#steps)) return;
    const { opcodes, inputs } = log.columns;
    opcodes[step] = opcode;
    if (rounds) for (let i = 0; i < STATE_WORDS; i++) inputs[step * STATE_WORDS + i] = rounds[i];
  }

  #hasRoom(log: Log, entries: number): boolean {
    return entries <= log.capacity || this.#resize(log, Math.max(FIRST_CAPACITY, 2 * log.capacity));
  }

  /** Takes a capacity for each log, in their order. */
  #resizeAll(...capacities: number[]): void {
    for (const [index, log] of Object.values(this.#logs ?? {}).entries()) {
      if (log.capacity !== capacities[index] && !this.#resize(log, capacities[index])) return;
    }
  }

  /** The allowance counts all that was ever allocated, since nobody knows when it will be collected. */
  #resize(log: Log, capacity: number): boolean {
    this.#allowanceBytes -= log.bytesAt(capacity);
    if (this.#allowanceBytes < 0) this.#dropLogs();
    if (!this.#logs) return false;
    log.resize(capacity);
    this.registers.writeTo({ ...this.#logs.cycles.columns, ...this.#logs.registers.columns });
    return true;
  }

  #dropLogs(): void {
    for (const log of Object.values(this.#logs ?? {})) log.resize(0);
    this.#logs = undefined;
    this.registers.writeTo(undefined);
  }
}

/** From the order of time to that of the hash table, in place. The first steps hash the program, and stay. */
function moveHashesLast({ opcodes, inputs }: HashLog, programSteps: number): void {
  const isHash = (step: number): boolean => step >= programSteps && opcodes[step] === INSTRUCTIONS.hash.opcode;
  let nextSponge = 0;
  let nextHash = opcodes.reduce((count, _, step) => count + (isHash(step) ? 0 : 1), 0);
  const places = new Uint32Array(opcodes.length).map((_, step) => (isHash(step) ? nextHash++ : nextSponge++));
  const halves = new Uint32Array(inputs.buffer);
  for (let step = 0; step < places.length; step++) {
    while (places[step] !== step) {
      const place = places[step];
      swap(halves, step, place, 2 * STATE_WORDS);
      swap(opcodes, step, place, 1);
      swap(places, step, place, 1);
    }
  }
}

function swap(array: Uint8Array | Uint32Array, first: number, second: number, width: number): void {
  for (let i = 0; i < width; i++) {
    const kept = array[first * width + i];
    array[first * width + i] = array[second * width + i];
    array[second * width + i] = kept;
  }
}
