import { Gate, type CircuitBuilder, type Wire } from '../../src/air/circuit.js';
import type { CompiledCircuit } from '../../src/air/compile.js';
import { interpretRow } from '../../src/backend/reference/circuit.js';
import { extension, extensionAt, extensionElements, type XFelt } from '../../src/math/extension.js';
import type { Felt } from '../../src/math/field.js';
import { someWords } from '../math/support.js';

/** The current and the next row, by word column. */
export type RowPair = readonly [ArrayLike<Felt>, ArrayLike<Felt>];

export function someXFelts(count: number, stream: number) {
  return extensionElements(someWords(3 * count, stream));
}

/** The words that bytecode writes for one row. */
export function interpret(circuit: CompiledCircuit, rows: RowPair, challenges: readonly (XFelt | Felt)[]) {
  const constants = circuit.constants(challenges);
  const words: Felt[] = [];
  interpretRow(circuit.code, {
    constant: (index) => constants[index],
    input: (position, row) => rows[row][circuit.inputs[position]],
    store: (column, value) => (words[column] = value),
  });
  return words;
}

/** The same words by the definition of each gate. */
export function plainWords(
  builder: CircuitBuilder,
  roots: readonly Wire[],
  rows: RowPair,
  challenges: readonly XFelt[],
) {
  const values: XFelt[] = [];
  builder.gates.forEach((gate, wire) => {
    const index = builder.lefts[wire];
    const [a, b] = [values[index], values[builder.rights[wire]]];
    const cell = (row: ArrayLike<Felt>) =>
      builder.words[wire] === 1 ? extension.lift(row[index]) : extensionAt(row, index);
    const isZero = () => extension.equals(a, extension.zero);
    values[wire] = {
      [Gate.constant]: () => builder.constants[index],
      [Gate.challenge]: () => challenges[index],
      [Gate.currentRow]: () => cell(rows[0]),
      [Gate.nextRow]: () => cell(rows[1]),
      [Gate.add]: () => extension.add(a, b),
      [Gate.sub]: () => extension.sub(a, b),
      [Gate.mul]: () => extension.mul(a, b),
      [Gate.inverse]: () => (isZero() ? a : extension.inverse(a)),
      [Gate.isZero]: () => (isZero() ? extension.one : extension.zero),
    }[gate]();
  });
  return roots.flatMap((wire) => values[wire].slice(0, builder.words[wire]));
}
