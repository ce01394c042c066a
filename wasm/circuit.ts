import { Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from './generated/constants';
import { add, inverse, mul, setWord, sub, wordAt } from './lib/field';

let registers: usize, constants: usize, inputs: usize, inputStride: usize;

function operand(at: usize): u64 {
  const index = load<u32>(at) >> OPERAND_KIND_BITS;
  const kind = load<u32>(at) & ((1 << OPERAND_KIND_BITS) - 1);
  if (kind == OperandKind.register) return wordAt(registers, index);
  if (kind == OperandKind.constant) return wordAt(constants, index);
  return load<u64>(inputs + index * inputStride + (kind == OperandKind.nextRow ? 8 : 0));
}

function runRow(at: usize, end: usize, outputs: usize, outputStride: usize): void {
  while (at < end) {
    const opcode = load<u32>(at) & ((1 << TERMS_SHIFT) - 1);
    const terms = load<u32>(at) >> TERMS_SHIFT;
    const target = load<u32>(at, 4);
    let value = operand(at + 8);
    at += 12;
    if (opcode == Opcode.store) {
      store<u64>(outputs + target * outputStride, value);
      continue;
    }
    if (opcode == Opcode.inverse) value = inverse(value);
    else if (opcode == Opcode.isZero) value = u64(value == 0);
    else if (opcode == Opcode.add || opcode == Opcode.sub) {
      value = opcode == Opcode.add ? add(value, operand(at)) : sub(value, operand(at));
      at += 4;
    } else {
      if (opcode == Opcode.dot) {
        value = 0;
        at -= 4;
      }
      for (let term: u32 = 0; term < terms; term++, at += 8) value = add(value, mul(operand(at), operand(at + 4)));
    }
    setWord(registers, target, value);
  }
}

export function runCircuit(
  code: usize,
  codeLength: u32,
  constantsAt: usize,
  inputsAt: usize,
  inputsStride: usize,
  outputs: usize,
  outputStride: usize,
  rows: u32,
  workspace: usize,
): void {
  registers = workspace;
  constants = constantsAt;
  inputStride = inputsStride;
  for (let row: u32 = 0; row < rows; row++) {
    inputs = inputsAt + 8 * row;
    runRow(code, code + 4 * codeLength, outputs + 8 * row, outputStride);
  }
}
