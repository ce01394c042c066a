// The bytecode interpreter. Each instruction runs over a block of rows, and a register is an array of that length.
import { Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from './generated/constants';
import { setWord, wordAt } from './lib/field';
import { addPair, subPair } from './lib/pair';
import {
  multiplyOperands,
  operandArray,
  operandMask,
  setArrayOperand,
  setConstantOperand,
  sumProducts,
} from './lib/products';
import { invertEach } from './vector';

/** Where the operands of the current block are. Strides are in bytes. */
let registers: usize;
let registerStride: usize;
let constants: usize;
let inputs: usize;
let inputStride: usize;

/** @inline */
function bind(index: u32, operand: u32): void {
  const kind = operand & ((1 << OPERAND_KIND_BITS) - 1);
  const position = operand >> OPERAND_KIND_BITS;
  if (kind == OperandKind.constant) return setConstantOperand(index, wordAt(constants, position));
  const input = inputs + position * inputStride + 8 * u32(kind == OperandKind.nextRow);
  setArrayOperand(index, select<usize>(registers + position * registerStride, input, kind == OperandKind.register));
}

/** A register has an even number of rows, so this may write one more than `rows`. */
function addOrSubtract(target: usize, rows: u32, subtract: bool): void {
  const a = operandArray(0);
  const aMask = operandMask(0);
  const b = operandArray(1);
  const bMask = operandMask(1);
  const end: usize = 8 * rows;
  let offset: usize = 0;
  if (subtract) {
    do v128.store(target + offset, subPair(v128.load(a + (offset & aMask)), v128.load(b + (offset & bMask))));
    while ((offset += 16) < end);
  } else {
    do v128.store(target + offset, addPair(v128.load(a + (offset & aMask)), v128.load(b + (offset & bMask))));
    while ((offset += 16) < end);
  }
}

function copyOperand(target: usize, rows: u32): void {
  const source = operandArray(0);
  if (operandMask(0) != 0) memory.copy(target, source, 8 * rows);
  else for (let row: u32 = 0; row < rows; row++) setWord(target, row, load<u64>(source));
}

function runBlock(at: usize, end: usize, outputs: usize, outputStride: usize, rows: u32, spare: usize): void {
  while (at < end) {
    const opcode = load<u32>(at) & ((1 << TERMS_SHIFT) - 1);
    const terms = load<u32>(at) >> TERMS_SHIFT;
    const targetIndex = load<u32>(at, 4);
    const target = registers + targetIndex * registerStride;
    at += 8;
    if (opcode == Opcode.dot) {
      setConstantOperand(0, 0);
    } else {
      bind(0, load<u32>(at));
      at += 4;
    }
    switch (opcode) {
      case Opcode.add:
      case Opcode.sub:
        bind(1, load<u32>(at));
        at += 4;
        addOrSubtract(target, rows, opcode == Opcode.sub);
        break;
      case Opcode.dot:
      case Opcode.dotAdd:
        for (let index: u32 = 1; index <= 2 * terms; index++, at += 4) bind(index, load<u32>(at));
        if (opcode == Opcode.dot && terms == 1) multiplyOperands(target, rows);
        else sumProducts(target, rows, terms);
        break;
      case Opcode.inverse:
        copyOperand(spare, rows);
        invertEach(target, spare, rows);
        break;
      case Opcode.isZero:
        copyOperand(target, rows);
        for (let row: u32 = 0; row < rows; row++) setWord(target, row, u64(wordAt(target, row) == 0));
        break;
      case Opcode.store:
        copyOperand(outputs + targetIndex * outputStride, rows);
        break;
    }
  }
}

/** The kernel `circuit`. `blockRows` is even, and the scratch has that many words for each register and one more. */
export function runCircuit(
  code: usize,
  codeLength: u32,
  constantWords: usize,
  source: usize,
  sourceStride: usize,
  outputs: usize,
  outputStride: usize,
  rows: u32,
  blockRows: u32,
  scratch: usize,
): void {
  registerStride = 8 * blockRows;
  registers = scratch + registerStride;
  constants = constantWords;
  inputStride = sourceStride;
  for (let row: u32 = 0; row < rows; row += blockRows) {
    inputs = source + 8 * row;
    runBlock(code, code + 4 * codeLength, outputs + 8 * row, outputStride, min(blockRows, rows - row), scratch);
  }
}
