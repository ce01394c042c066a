// Polynomial wires as plain numbers, which the calling thread evaluates at one point.
import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import { runGates } from './gates.js';
import { Opcode } from './bytecode.js';
import { Gate, type CircuitBuilder, type Row, type Wire, type Words } from './circuit.js';

/** The value of an input. One that is a single word in the table has an extension value outside the domain. */
export type InputValues = (wordColumn: number, words: Words, row: Row) => XFelt | Felt;

/** Values are numbered with the constants first, then the variables, then one for each gate. */
export interface GateList {
  /** Three words for each. */
  readonly constants: BigUint64Array;
  /** Three numbers for each: its `Gate`, its challenge or word column, and its `Words`. */
  readonly variables: Uint32Array;
  /** As `runGates` takes them. */
  readonly gates: Uint32Array;
  readonly roots: readonly number[];
}

export function listGates(builder: CircuitBuilder, roots: readonly Wire[]): GateList {
  const { gates, lefts, rights, words } = builder;
  const cone = builder.cone(roots);
  const constants = cone.filter((wire) => gates[wire] === Gate.constant);
  const variables = cone.filter((wire) => gates[wire] !== Gate.constant && !builder.hasOperands(wire));
  const operations = cone.filter((wire) => builder.hasOperands(wire));
  const numbers = new Uint32Array(gates.length);
  constants.concat(variables, operations).forEach((wire, number) => (numbers[wire] = number));

  const code = new Uint32Array(3 * operations.length);
  operations.forEach((wire, index) => {
    code[3 * index] = gates[wire] === Gate.add ? Opcode.add : gates[wire] === Gate.sub ? Opcode.sub : Opcode.dot;
    code[3 * index + 1] = numbers[lefts[wire]];
    code[3 * index + 2] = numbers[rights[wire]];
  });
  return {
    constants: BigUint64Array.from(constants.flatMap((wire) => builder.constants[lefts[wire]])),
    variables: Uint32Array.from(variables.flatMap((wire) => [gates[wire], lefts[wire], words[wire]])),
    gates: code,
    roots: roots.map((wire) => numbers[wire]),
  };
}

/** The three words of each root. Uniform wires need no `inputs`. */
export function evaluateGates(
  { constants, variables, gates, roots }: GateList,
  challenges: readonly (XFelt | Felt)[],
  inputs: InputValues = () => 0n,
): BigUint64Array {
  const leaves = new BigUint64Array(constants.length + variables.length);
  leaves.set(constants);
  for (let at = 0; at < variables.length; at += 3) {
    const gate = variables[at];
    const index = variables[at + 1];
    const value =
      gate === Gate.challenge
        ? challenges[index]
        : inputs(index, variables[at + 2] as Words, gate === Gate.nextRow ? 'next' : 'current');
    const place = constants.length + at;
    if (typeof value === 'bigint') leaves[place] = value;
    else for (let word = 0; word < 3; word++) leaves[place + word] = value[word];
  }
  return runGates(leaves, gates, roots);
}
