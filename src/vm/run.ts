import { instructionWithOpcode, STACK_REGISTERS } from '../isa/instructions.js';
import { limitExceeded } from '../limits.js';
import type { Felt } from '../math/field.js';
import { halvesOf } from '../math/packed/words.js';
import { complete, type Steps } from '../steps.js';
import type { Execution, RunOptions } from './execution.js';
import { Machine, type Observer } from './machine.js';
import { EFFECTS, type Effect } from './semantics.js';

const CYCLES_PER_STEP = 1024;

export interface RunResult {
  readonly output: readonly Felt[];
  readonly cycles: number;
}

/** Runs a program until it halts. Throws VM_CRASH (see `CrashDetails`) or LIMIT_EXCEEDED. */
export function run(execution: Execution, options: RunOptions = {}): RunResult {
  return complete(runInSteps(execution, options));
}

export function runInSteps(execution: Execution, options: RunOptions): Steps<RunResult> {
  return execute(execution, options, undefined, (vm) => ({ output: vm.output.toArray(), cycles: vm.cycle }));
}

/** Runs a program under an observer, lets `finish` read the halted machine, and wipes the machine on every path. */
export function* execute<Result>(
  execution: Execution,
  options: RunOptions,
  observer: Observer | undefined,
  finish: (vm: Machine) => Result,
): Steps<Result> {
  const vm = new Machine(execution, options, observer);
  try {
    const effects: Effect[] = [];
    while (!vm.halted) {
      options.onCycles?.(vm.cycle);
      yield;
      runUntil(vm, vm.cycle + CYCLES_PER_STEP, effects);
    }
    return finish(vm);
  } finally {
    vm.wipe();
  }
}

/** `effects` is a cache, by opcode. */
export function runUntil(vm: Machine, cycle: number, effects: Effect[]): void {
  const { stack, observer, limits } = vm;
  const code = halvesOf(vm.program.words);
  while (!vm.halted && vm.cycle < cycle) {
    if (vm.cycle >= limits.maxCycles) throw limitExceeded(limits, 'maxCycles', 'the program has not halted');
    const instruction = instructionWithOpcode(vm.opcodeAt(vm.address));
    if (!instruction) throw vm.crash('InstructionPointerOverflow');
    const n = instruction.size === 2 ? code[2 * (vm.address + 1)] | 0 : 0;
    const growth = instruction.argument === 'count' ? n * instruction.growth : instruction.growth;
    if (stack.length + growth < STACK_REGISTERS) throw vm.crash('TooShallow');
    vm.checkSize('operand stack', stack.length + growth);

    observer?.beginCycle(vm);
    vm.nextAddress = vm.address + instruction.size;
    (effects[instruction.opcode] ??= EFFECTS[instruction.name])(vm, n);
    if (growth !== 0) observer?.resizeStack(vm, growth);
    vm.address = vm.nextAddress;
    vm.cycle++;
  }
}
