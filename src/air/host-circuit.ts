import { extensionAt, type XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import { runGates } from '../wasm/gates.js';
import { Opcode } from './bytecode.js';
import { Gate, type CircuitBuilder, type Row, type Wire, type Words } from './circuit.js';

/** The value of an input. One that is a single word in the table has an extension value outside the domain. */
export type InputValues = (wordColumn: number, words: Words, row: Row) => XFelt | Felt;

interface Leaf {
  readonly gate: Gate;
  readonly index: number;
  readonly words: Words;
}

/** Polynomial wires, laid out to be evaluated at one point in the calling thread. */
export class HostCircuit {
  readonly #constants: readonly XFelt[];
  readonly #leaves: Leaf[] = [];
  readonly #gates: Uint32Array;
  readonly #roots: number[];

  constructor(builder: CircuitBuilder, roots: readonly Wire[]) {
    const { gates, lefts, rights, words } = builder;
    const cone = builder.cone(roots);
    const numbers = new Uint32Array(gates.length);
    for (const wire of cone) {
      if (builder.hasOperands(wire)) continue;
      numbers[wire] = this.#leaves.push({ gate: gates[wire], index: lefts[wire], words: words[wire] }) - 1;
    }

    this.#gates = new Uint32Array(3 * (cone.length - this.#leaves.length));
    let at = 0;
    for (const wire of cone) {
      if (!builder.hasOperands(wire)) continue;
      numbers[wire] = this.#leaves.length + at / 3;
      this.#gates[at++] = gates[wire] === Gate.add ? Opcode.add : gates[wire] === Gate.sub ? Opcode.sub : Opcode.dot;
      this.#gates[at++] = numbers[lefts[wire]];
      this.#gates[at++] = numbers[rights[wire]];
    }
    this.#constants = builder.constants;
    this.#roots = roots.map((wire) => numbers[wire]);
  }

  /** The value of each root. Uniform wires need no `inputs`. */
  evaluate(challenges: readonly (XFelt | Felt)[], inputs: InputValues = () => 0n): XFelt[] {
    const leaves = new BigUint64Array(3 * this.#leaves.length);
    this.#leaves.forEach(({ gate, index, words }, number) => {
      let value: XFelt | Felt;
      if (gate === Gate.constant) value = this.#constants[index];
      else if (gate === Gate.challenge) value = challenges[index];
      else value = inputs(index, words, gate === Gate.nextRow ? 'next' : 'current');
      if (typeof value === 'bigint') leaves[3 * number] = value;
      else for (let word = 0; word < 3; word++) leaves[3 * number + word] = value[word];
    });
    const results = runGates(leaves, this.#gates, this.#roots);
    return this.#roots.map((_, root) => extensionAt(results, 3 * root));
  }
}
