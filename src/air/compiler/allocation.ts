import { Opcode, OPERAND_KIND_BITS, operandCount, OperandKind } from '../bytecode.js';
import { operand } from './emitter.js';

const KIND_MASK = (1 << OPERAND_KIND_BITS) - 1;

/**
 * Lets the values of an emitter's code share registers, in place, and returns how many it takes. A value takes the
 * lowest free register, which keeps the short-lived, busy values together.
 */
export function allocateRegisters(code: Uint32Array, values: number): number {
  const reads = new Uint32Array(values);
  forEachOperand(code, (at) => {
    if ((code[at] & KIND_MASK) === OperandKind.register) reads[code[at] >>> OPERAND_KIND_BITS]++;
  });

  const homes = new Uint32Array(values);
  const taken = new Uint8Array(values + 1);
  const traffic: number[] = [];
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    for (let place = at + 2; place < end; place++) {
      if ((code[place] & KIND_MASK) !== OperandKind.register) continue;
      const value = code[place] >>> OPERAND_KIND_BITS;
      code[place] = operand(OperandKind.register, homes[value]);
      if (--reads[value] === 0) taken[homes[value]] = 0;
    }
    if (code[at] === Opcode.store) continue;
    const value = code[at + 1];
    const register = taken.indexOf(0);
    code[at + 1] = homes[value] = register;
    taken[register] = Number(reads[value] > 0);
    traffic[register] = (traffic[register] ?? 0) + 1 + reads[value];
  }
  renumberByTraffic(code, traffic);
  return traffic.length;
}

/** A device may keep only the first few registers in its fastest memory. */
function renumberByTraffic(code: Uint32Array, traffic: readonly number[]): void {
  const ranks = new Uint32Array(traffic.length);
  [...traffic.keys()].sort((a, b) => traffic[b] - traffic[a]).forEach((register, rank) => (ranks[register] = rank));
  for (let at = 0; at < code.length; at += 2 + operandCount(code[at])) {
    if (code[at] !== Opcode.store) code[at + 1] = ranks[code[at + 1]];
  }
  forEachOperand(code, (at) => {
    if ((code[at] & KIND_MASK) !== OperandKind.register) return;
    code[at] = operand(OperandKind.register, ranks[code[at] >>> OPERAND_KIND_BITS]);
  });
}

/** Replaces each word column that the code reads by its position among them, and returns them in ascending order. */
export function numberInputs(code: Uint32Array): { inputs: number[]; usesNextRow: boolean } {
  const places: number[] = [];
  forEachOperand(code, (at) => {
    if ((code[at] & KIND_MASK) >= OperandKind.currentRow) places.push(at);
  });
  const inputs = [...new Set(places.map((at) => code[at] >>> OPERAND_KIND_BITS))].sort((a, b) => a - b);
  const positions = new Map(inputs.map((column, position) => [column, position]));
  for (const at of places) code[at] = operand(code[at] & KIND_MASK, positions.get(code[at] >>> OPERAND_KIND_BITS)!);
  return { inputs, usesNextRow: places.some((at) => (code[at] & KIND_MASK) === OperandKind.nextRow) };
}

function forEachOperand(code: Uint32Array, visit: (at: number) => void): void {
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    for (let place = at + 2; place < end; place++) visit(place);
  }
}
