import { asm, inspect, type Code } from '../../src/entries/tasm.js';
import { STACK_REGISTERS } from '../../src/isa/instructions.js';

/** Runs code on a stack, and gives what is then on it: both with the top last, as in a contract. */
export function runOn(stack: readonly (bigint | number)[], code: Code, ram = new Map<bigint, bigint>()) {
  const program = asm`${stack.map((word) => asm`push ${word}`)} ${code} halt`;
  const state = inspect({ program, nonDeterminism: { ram } });
  return { ...state, stack: state.stack.toReversed().slice(STACK_REGISTERS) };
}
