import { Opcode, OPERAND_KIND_BITS, operandCount, OperandKind, TERMS_SHIFT } from '../../air/bytecode.js';
import { base, P, type Felt } from '../../math/field.js';

/** What bytecode can reach from one row. */
export interface RowAccess {
  constant(index: number): Felt;
  input(column: number, rowOffset: 0 | 1): Felt;
  store(column: number, value: Felt): void;
}

/** The meaning of bytecode, on one row. */
export function interpretRow(code: Uint32Array, row: RowAccess): void {
  const registers: Felt[] = [];
  const load = (operand: number): Felt => {
    const index = operand >>> OPERAND_KIND_BITS;
    const kind = operand & ((1 << OPERAND_KIND_BITS) - 1);
    if (kind === OperandKind.register) return registers[index];
    return kind === OperandKind.constant ? row.constant(index) : row.input(index, kind === OperandKind.nextRow ? 1 : 0);
  };
  for (let at = 0; at < code.length; at += 2 + operandCount(code[at])) {
    const opcode = code[at] & ((1 << TERMS_SHIFT) - 1);
    const operands = Array.from(code.subarray(at + 2, at + 2 + operandCount(code[at])), load);
    if (opcode === Opcode.store) row.store(code[at + 1], operands[0]);
    else registers[code[at + 1]] = apply(opcode, operands);
  }
}

function apply(opcode: number, operands: Felt[]): Felt {
  const [a, b] = operands;
  if (opcode === Opcode.add) return base.add(a, b);
  if (opcode === Opcode.sub) return base.sub(a, b);
  if (opcode === Opcode.inverse) return a === 0n ? 0n : base.inverse(a);
  if (opcode === Opcode.isZero) return a === 0n ? 1n : 0n;
  let sum = opcode === Opcode.dotAdd ? a : 0n;
  for (let at = opcode === Opcode.dotAdd ? 1 : 0; at < operands.length; at += 2) sum += operands[at] * operands[at + 1];
  return sum % P;
}
