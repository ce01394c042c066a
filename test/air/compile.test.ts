import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  MAX_TERMS,
  Opcode,
  OPERAND_KIND_BITS,
  operandCount,
  OperandKind,
  TERMS_SHIFT,
} from '../../src/air/bytecode.js';
import { CircuitBuilder } from '../../src/air/circuit.js';
import { compile } from '../../src/air/compile.js';
import { simplify } from '../../src/air/compiler/simplify.js';
import { mainLowering } from '../../src/air/lowering.js';
import { P } from '../../src/math/field.js';
import { anyFelt, someWords } from '../math/support.js';
import { interpret, plainWords, someXFelts } from './support.js';

const CHALLENGES = someXFelts(3, 1);
const ROWS = [someWords(12, 2), someWords(12, 3)] as const;

function instructionsOf(code: Uint32Array) {
  const instructions = [];
  for (let at = 0; at < code.length; at += 2 + operandCount(code[at])) {
    const operands = [...code.subarray(at + 2, at + 2 + operandCount(code[at]))];
    instructions.push({ opcode: code[at] & 255, terms: code[at] >>> TERMS_SHIFT, target: code[at + 1], operands });
  }
  return instructions;
}

/** Each gate takes the result before it, which makes long chains, or any earlier one, which makes shared ones. */
function anyCircuit(...operations: ('add' | 'sub' | 'mul' | 'neg' | 'inverse' | 'isZero')[]) {
  const operand = fc.oneof(fc.constant(-1), fc.nat(), fc.nat(15));
  const gates = fc.array(fc.tuple(fc.constantFrom(...operations), operand, operand), { maxLength: 60, size: 'max' });
  return fc.tuple(gates, fc.array(fc.nat(), { maxLength: 3 })).map(([gates, extraRoots]) => {
    const builder = new CircuitBuilder();
    const wires = [
      ...[0n, 1n, P - 1n, 7n].map((value) => builder.constant(value)),
      ...[builder.constant([0n, 0n, 0n]), builder.constant([5n, 0n, P - 5n])],
      ...[0, 1, 2].map((index) => builder.challenge(index)),
      ...[0, 1, 2].map((column) => builder.input(column, 1, 'current')),
      ...[builder.input(1, 1, 'next'), builder.input(6, 3, 'current'), builder.input(6, 3, 'next')],
      builder.input(9, 3, 'current'),
    ];
    const pick = (index: number) => wires.at(index % wires.length)!;
    for (const [operation, a, b] of gates) wires.push(builder[operation](pick(a), pick(b)));
    return { builder, roots: [-1, ...extraRoots].map(pick) };
  });
}

const anyRow = fc.array(anyFelt, { minLength: 12, maxLength: 12 });
const anyRows = fc.tuple(anyRow, anyRow);

describe('compiled code', () => {
  test('computes what the gates define, within the limits of the bytecode', () => {
    const property = fc.property(
      anyCircuit('add', 'add', 'sub', 'sub', 'mul', 'mul', 'neg', 'inverse', 'isZero'),
      anyRows,
      ({ builder, roots }, rows) => {
        const circuit = compile(builder, roots);
        const expected = plainWords(builder, roots, rows, CHALLENGES);
        expect(interpret(circuit, rows, CHALLENGES)).toEqual(expected);
        expect(circuit.outputs).toBe(expected.length);
        const beyond = instructionsOf(circuit.code).filter(
          ({ opcode, terms, target }) => terms > MAX_TERMS || (opcode !== Opcode.store && target >= circuit.registers),
        );
        expect(beyond).toEqual([]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test('computes the same after simplifying', () => {
    const property = fc.property(anyCircuit('add', 'add', 'sub', 'sub', 'mul', 'neg'), anyRows, (circuit, rows) => {
      const { builder, roots } = circuit;
      const expected = plainWords(builder, roots, rows, CHALLENGES);
      expect(interpret(compile(builder, simplify(builder, roots)), rows, CHALLENGES)).toEqual(expected);
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
  });

  test('leaves what depends on challenges alone to the host', () => {
    const builder = new CircuitBuilder();
    const factor = builder.mul(builder.add(builder.challenge(0), builder.one), builder.challenge(1));
    const { code } = compile(builder, [
      builder.mul(builder.challenge(2), builder.mul(builder.input(6, 3, 'next'), factor)),
    ]);
    const work = instructionsOf(code).filter(({ opcode }) => opcode !== Opcode.store);
    expect(work.map(({ opcode, terms }) => [opcode, terms])).toEqual([0, 1, 2].map(() => [Opcode.dot, 3]));
  });

  test('lists the word columns that it reads, and whether it reads the next row', () => {
    const builder = new CircuitBuilder();
    const [a, b] = [builder.input(400, 3, 'current'), builder.input(7, 1, 'next')];
    expect(compile(builder, [builder.mul(a, b)])).toMatchObject({ inputs: [7, 400, 401, 402], usesNextRow: true });
    expect(compile(builder, [a])).toMatchObject({ inputs: [400, 401, 402], usesNextRow: false });
  });

  test('gives the busiest registers the lowest numbers', () => {
    const { code, registers } = mainLowering().circuit;
    const traffic = Array(registers).fill(0);
    for (const { opcode, target, operands } of instructionsOf(code)) {
      if (opcode !== Opcode.store) traffic[target]++;
      for (const operand of operands)
        if ((operand & 3) === OperandKind.register) traffic[operand >>> OPERAND_KIND_BITS]++;
    }
    expect(traffic).toEqual(traffic.toSorted((a, b) => b - a));
  });

  test('may be deeper than the call stack, and then still needs few registers', () => {
    const builder = new CircuitBuilder();
    const x = builder.input(0, 1, 'current');
    let wire = x;
    for (let step = 0; step < 20_000; step++) wire = builder.sub(x, builder.mul(wire, wire));
    const circuit = compile(builder, [wire]);
    expect(interpret(circuit, ROWS, [])).toEqual(plainWords(builder, [wire], ROWS, []));
    expect(circuit.registers).toBe(1);
  });
});
