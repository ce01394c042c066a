import { P, type Felt } from '../math/field.js';

/** The top of the operand stack, which instructions can reach. The stack is never shallower. */
export const STACK_REGISTERS = 16;

/** The most words that one instruction with a `count` moves. */
export const MAX_COUNT = 5;

/** What follows an opcode: nothing, any field element, 1 to 5 words, a stack register, or an address in the program. */
export type ArgumentKind = 'none' | 'element' | 'count' | 'register' | 'address';

interface Definition {
  readonly opcode: number;
  readonly argument: ArgumentKind;
  /** By how many words the operand stack grows; with a `count`, for each word counted. */
  readonly growth: number;
}

/** The 46 instructions of Triton VM. */
export const INSTRUCTIONS = {
  push: { opcode: 1, argument: 'element', growth: 1 },
  pop: { opcode: 3, argument: 'count', growth: -1 },
  divine: { opcode: 9, argument: 'count', growth: 1 },
  pick: { opcode: 17, argument: 'register', growth: 0 },
  place: { opcode: 25, argument: 'register', growth: 0 },
  dup: { opcode: 33, argument: 'register', growth: 1 },
  swap: { opcode: 41, argument: 'register', growth: 0 },
  halt: { opcode: 0, argument: 'none', growth: 0 },
  nop: { opcode: 8, argument: 'none', growth: 0 },
  skiz: { opcode: 2, argument: 'none', growth: -1 },
  call: { opcode: 49, argument: 'address', growth: 0 },
  return: { opcode: 16, argument: 'none', growth: 0 },
  recurse: { opcode: 24, argument: 'none', growth: 0 },
  recurse_or_return: { opcode: 32, argument: 'none', growth: 0 },
  assert: { opcode: 10, argument: 'none', growth: -1 },
  read_mem: { opcode: 57, argument: 'count', growth: 1 },
  write_mem: { opcode: 11, argument: 'count', growth: -1 },
  hash: { opcode: 18, argument: 'none', growth: -5 },
  assert_vector: { opcode: 26, argument: 'none', growth: -5 },
  sponge_init: { opcode: 40, argument: 'none', growth: 0 },
  sponge_absorb: { opcode: 34, argument: 'none', growth: -10 },
  sponge_absorb_mem: { opcode: 48, argument: 'none', growth: 0 },
  sponge_squeeze: { opcode: 56, argument: 'none', growth: 10 },
  add: { opcode: 42, argument: 'none', growth: -1 },
  addi: { opcode: 65, argument: 'element', growth: 0 },
  mul: { opcode: 50, argument: 'none', growth: -1 },
  invert: { opcode: 64, argument: 'none', growth: 0 },
  eq: { opcode: 58, argument: 'none', growth: -1 },
  split: { opcode: 4, argument: 'none', growth: 1 },
  lt: { opcode: 6, argument: 'none', growth: -1 },
  and: { opcode: 14, argument: 'none', growth: -1 },
  xor: { opcode: 22, argument: 'none', growth: -1 },
  log_2_floor: { opcode: 12, argument: 'none', growth: 0 },
  pow: { opcode: 30, argument: 'none', growth: -1 },
  div_mod: { opcode: 20, argument: 'none', growth: 0 },
  pop_count: { opcode: 28, argument: 'none', growth: 0 },
  xx_add: { opcode: 66, argument: 'none', growth: -3 },
  xx_mul: { opcode: 74, argument: 'none', growth: -3 },
  x_invert: { opcode: 72, argument: 'none', growth: 0 },
  xb_mul: { opcode: 82, argument: 'none', growth: -1 },
  read_io: { opcode: 73, argument: 'count', growth: 1 },
  write_io: { opcode: 19, argument: 'count', growth: -1 },
  merkle_step: { opcode: 36, argument: 'none', growth: 0 },
  merkle_step_mem: { opcode: 44, argument: 'none', growth: 0 },
  xx_dot_step: { opcode: 80, argument: 'none', growth: 0 },
  xb_dot_step: { opcode: 88, argument: 'none', growth: 0 },
} as const satisfies Record<string, Definition>;

export type InstructionName = keyof typeof INSTRUCTIONS;

export interface Instruction extends Definition {
  readonly name: InstructionName;
  /** Words in the program: the opcode, and the argument if there is one. */
  readonly size: 1 | 2;
}

let byOpcode: (Instruction | undefined)[] | undefined;

export function instructionWithOpcode(opcode: number): Instruction | undefined {
  if (!byOpcode) {
    byOpcode = [];
    for (const name of Object.keys(INSTRUCTIONS) as InstructionName[]) {
      const { opcode, argument, growth } = INSTRUCTIONS[name];
      byOpcode[opcode] = { name, opcode, argument, growth, size: argument === 'none' ? 1 : 2 };
    }
  }
  return byOpcode[opcode];
}

let byName: Map<string, Instruction> | undefined;

export function instructionNamed(name: string): Instruction | undefined {
  byName ??= new Map(Object.entries(INSTRUCTIONS).map(([key, { opcode }]) => [key, instructionWithOpcode(opcode)!]));
  return byName.get(name);
}

/** The least and the greatest argument of a kind. */
export function argumentRange(kind: ArgumentKind): readonly [Felt, Felt] {
  if (kind === 'count') return [1n, BigInt(MAX_COUNT)];
  return [0n, kind === 'register' ? BigInt(STACK_REGISTERS - 1) : P - 1n];
}
