import type { Instruction, InstructionName } from '../isa/instructions.js';
import type { TypeHint } from '../isa/program.js';

/** What a `hint` says of one word on the stack. */
export interface StackName {
  readonly name: string;
  readonly type?: string;
  /** Which of the variable's `length` words this is, from 0. */
  readonly index: number;
  readonly length: number;
}

/** A name for each word of the stack, the bottom first. */
export type StackNames = (StackName | undefined)[];

/** How many registers hold a result after each instruction that computes one in place of its operands. */
// prettier-ignore
const RESULTS: Partial<Record<InstructionName, number>> = {
  add: 1, addi: 1, mul: 1, invert: 1, eq: 1, lt: 1, and: 1, xor: 1, log_2_floor: 1, pow: 1, pop_count: 1,
  split: 2, div_mod: 2, xx_add: 3, xx_mul: 3, x_invert: 3, xb_mul: 3, hash: 5,
};

/** `sponge_absorb_mem` leaves this many words of RAM below its pointer. */
const ABSORBED_REGISTERS = 4;

export function applyHint(names: StackNames, hint: TypeHint): void {
  const [start, length] = [Number(hint.start), Number(hint.length)];
  for (let index = 0; index < length && start + index < names.length; index++) {
    const name = { name: hint.variableName, ...(hint.typeName && { type: hint.typeName }), index, length };
    names[names.length - 1 - start - index] = name;
  }
}

/**
 * Moves the names as an instruction with the argument `n` has moved their words. A result has no name. What is updated in
 * its role keeps its own: a pointer, a running sum, or a node on its way up a Merkle tree.
 */
export function followInstruction(names: StackNames, { name, argument, growth }: Instruction, n: number): void {
  const top = names.length - 1;
  const change = argument === 'count' ? n * growth : growth;
  if (name === 'dup') names.push(names[top - n]);
  else if (name === 'swap') [names[top], names[top - n]] = [names[top - n], names[top]];
  else if (name === 'pick') names.push(...names.splice(top - n, 1));
  else if (name === 'place') names.splice(top - n, 0, names.pop());
  else if (name === 'sponge_absorb_mem') names.fill(undefined, top - ABSORBED_REGISTERS, top);
  else if (name === 'read_mem' || name === 'write_mem') {
    const pointer = names.pop();
    resize(names, change);
    names.push(pointer);
  } else {
    resize(names, change);
    names.fill(undefined, names.length - (RESULTS[name] ?? 0));
  }
}

function resize(names: StackNames, change: number): void {
  for (; change > 0; change--) names.push(undefined);
  for (; change < 0; change++) names.pop();
}
