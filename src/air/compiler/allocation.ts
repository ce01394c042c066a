import { Opcode, OPERAND_KIND_BITS, operandCount, OperandKind } from '../bytecode.js';
import { operand } from './emitter.js';

const KIND_MASK = (1 << OPERAND_KIND_BITS) - 1;

export interface Allocation {
  readonly registers: number;
  /** The word columns that the code reads, ascending. */
  readonly inputs: number[];
  readonly usesNextRow: boolean;
}

/** Rewrites an emitter's code in place: its `values` share registers, and an input goes by its position among all. */
export function allocate(code: Uint32Array, values: number): Allocation {
  const reads = new Uint32Array(values);
  const columns = new Set<number>();
  let usesNextRow = false;
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    for (let place = at + 2; place < end; place++) {
      const kind = code[place] & KIND_MASK;
      if (kind === OperandKind.register) reads[code[place] >>> OPERAND_KIND_BITS]++;
      else if (kind !== OperandKind.constant) columns.add(code[place] >>> OPERAND_KIND_BITS);
      usesNextRow ||= kind === OperandKind.nextRow;
    }
  }
  const inputs = [...columns].sort((a, b) => a - b);
  const { homes, registers } = assignRegisters(code, reads);
  rename(code, homes, new Map(inputs.map((column, position) => [column, position])));
  return { registers, inputs, usesNextRow };
}

/**
 * A value takes the lowest free register, which keeps the short-lived ones together. The registers are then numbered
 * by their traffic, because a device may have only the first few in its fastest memory.
 */
function assignRegisters(code: Uint32Array, reads: Uint32Array): { homes: Uint32Array; registers: number } {
  const homes = new Uint32Array(reads.length);
  const taken = new Uint8Array(reads.length + 1);
  const traffic: number[] = [];
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    for (let place = at + 2; place < end; place++) {
      const value = code[place] >>> OPERAND_KIND_BITS;
      if ((code[place] & KIND_MASK) === OperandKind.register && --reads[value] === 0) taken[homes[value]] = 0;
    }
    if (code[at] === Opcode.store) continue;
    const value = code[at + 1];
    const register = (homes[value] = taken.indexOf(0));
    taken[register] = Number(reads[value] > 0);
    traffic[register] = (traffic[register] ?? 0) + 1 + reads[value];
  }
  const ranks = new Uint32Array(traffic.length);
  [...traffic.keys()].sort((a, b) => traffic[b] - traffic[a]).forEach((register, rank) => (ranks[register] = rank));
  return { homes: homes.map((register) => ranks[register]), registers: traffic.length };
}

function rename(code: Uint32Array, homes: Uint32Array, positions: ReadonlyMap<number, number>): void {
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    if (code[at] !== Opcode.store) code[at + 1] = homes[code[at + 1]];
    for (let place = at + 2; place < end; place++) {
      const kind = code[place] & KIND_MASK;
      const index = code[place] >>> OPERAND_KIND_BITS;
      if (kind === OperandKind.constant) continue;
      code[place] = operand(kind, kind === OperandKind.register ? homes[index] : positions.get(index)!);
    }
  }
}
