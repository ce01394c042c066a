import { invalidArgument, shown } from '../arguments.js';
import { TritonError } from '../errors.js';
import { instructionWithOpcode } from '../isa/instructions.js';
import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import { executionOf, type InspectedJob } from '../tasm/inspect.js';
import { instructionText, type VmState } from '../vm/crash.js';
import type { Execution } from '../vm/execution.js';
import { FeltMap } from '../vm/felt-map.js';
import { Machine } from '../vm/machine.js';
import { runUntil } from '../vm/run.js';
import type { Effect } from '../vm/semantics.js';
import { History } from './history.js';
import { applyHint, followInstruction, type StackName, type StackNames } from './stack-names.js';

/** What `inspect` gives, and where the run stands. It holds secret input. */
export interface DebuggerState extends VmState {
  readonly status: 'paused' | 'halted' | 'crashed';
  /** How many instructions have run. */
  readonly cycle: number;
  /** Of the instruction that comes next, or that halted or crashed. */
  readonly address: number;
  /** As assembly. Absent when there is no instruction at the address. */
  readonly instruction?: string;
  /** Present when the program was assembled from text. */
  readonly line?: number;
  /** For each word of `stack`, the name that a `hint` gave it. */
  readonly names: readonly (StackName | undefined)[];
  /** The VM_CRASH or LIMIT_EXCEEDED that a run would throw here. */
  readonly error?: TritonError;
}

/** A run that can be stopped, and taken back. No method throws for a crash: that is a state. */
export interface Debugger {
  readonly program: Program;
  /** A copy, made when it is first asked for after a move. */
  readonly state: DebuggerState;
  /** The addresses before which a move stops. At first they are those of the `break`s; add and delete at will. */
  readonly breakpoints: Set<number>;
  /** Runs one instruction. */
  step(): void;
  /** Like `step`, but runs a call until it has returned, or to a breakpoint within it. */
  stepOver(): void;
  /** Runs to the next breakpoint, a crash or the end, or for at most so many cycles. */
  resume(cycles?: number): void;
  /** Undoes one step, or so many. A step that crashed counts as one. */
  back(steps?: number): void;
}

/** A debugger that stands before the program's first instruction. It runs on the calling thread. */
export function createDebugger(job: InspectedJob, options?: { readonly limits?: Partial<Limits> }): Debugger {
  const { nonDeterminism, ...rest } = executionOf(job, options);
  // Each move back starts a new machine, which would otherwise index the initial RAM again.
  const ram = new FeltMap(nonDeterminism.ram);
  return new Replayer({ ...rest, nonDeterminism: { ...nonDeterminism, ram } }, { ...options?.limits });
}

/** Goes back by running again from a snapshot. */
class Replayer implements Debugger {
  readonly program: Program;
  readonly breakpoints: Set<number>;
  readonly #start: () => Machine;
  readonly #history = new History();
  readonly #effects: Effect[] = [];
  #vm!: Machine;
  #names!: StackNames;
  #error: TritonError | undefined;
  #state: DebuggerState | undefined;

  constructor(execution: Execution, limits: Partial<Limits>) {
    this.program = execution.program;
    this.breakpoints = new Set(this.program.breakpoints);
    this.#start = () => new Machine(execution, { limits });
    this.#goTo(0);
  }

  get state(): DebuggerState {
    return (this.#state ??= this.#describe());
  }

  step(): void {
    this.resume(1);
  }

  stepOver(): void {
    const depth = this.#vm.jumpStack.length;
    this.#runWhile((vm) => vm.jumpStack.length > depth);
  }

  resume(cycles: number = Infinity): void {
    const end = this.#vm.cycle + checkCount(cycles, 'cycles');
    if (cycles > 0) this.#runWhile((vm) => vm.cycle < end);
  }

  back(steps: number = 1): void {
    if (checkCount(steps, 'steps') > 0) this.#goTo(Math.max(0, this.#vm.cycle - steps + (this.#error ? 1 : 0)));
  }

  #runWhile(goesOn: (vm: Machine) => boolean): void {
    const vm = this.#vm;
    if (vm.halted || this.#error) return;
    this.#state = undefined;
    try {
      do this.#cycle();
      while (!vm.halted && goesOn(vm) && !this.breakpoints.has(vm.address));
    } catch (error) {
      if (!(error instanceof TritonError)) throw error;
      // A limit can stop an instruction halfway.
      if (error.code !== 'VM_CRASH') this.#goTo(vm.cycle);
      this.#error = error;
    }
  }

  #cycle(): void {
    const vm = this.#vm;
    const { address } = vm;
    this.#history.record(vm, this.#names);
    runUntil(vm, vm.cycle + 1, this.#effects);
    const instruction = instructionWithOpcode(vm.opcodes[address])!;
    const takesNumber = instruction.argument === 'count' || instruction.argument === 'register';
    followInstruction(this.#names, instruction, takesNumber ? Number(this.program.words[address + 1]) : 0);
    if (vm.halted) vm.address = address;
    else this.#applyHints();
  }

  #applyHints(): void {
    const hints = this.program.typeHints.get(this.#vm.address);
    if (hints) for (const hint of hints) applyHint(this.#names, hint);
  }

  /** To a cycle that has been reached before. */
  #goTo(cycle: number): void {
    const vm = (this.#vm = this.#start());
    this.#error = this.#state = undefined;
    const snapshot = this.#history.upTo(cycle);
    this.#names = snapshot?.restore(vm) ?? Array.from({ length: vm.stack.length });
    if (!snapshot) this.#applyHints();
    while (vm.cycle < cycle) this.#cycle();
  }

  #describe(): DebuggerState {
    const vm = this.#vm;
    const { program, cycle, address } = vm;
    const instruction = instructionText({ program, cycle, address, opcode: vm.opcodeAt(address) });
    const line = program.sourceLines?.[address];
    return {
      ...vm.state(),
      status: this.#error ? 'crashed' : vm.halted ? 'halted' : 'paused',
      cycle,
      address,
      ...(instruction && { instruction }),
      ...(line && { line }),
      names: this.#names.toReversed(),
      ...(this.#error && { error: this.#error }),
    };
  }
}

function checkCount(count: number, place: string): number {
  if (count === Infinity || (Number.isInteger(count) && count >= 0)) return count;
  throw invalidArgument(place, 'a whole number of 0 or more', shown(count));
}
