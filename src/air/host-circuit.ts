import { extensionAt, type XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import type { CircuitBuilder, Wire } from './circuit.js';
import { evaluateGates, listGates, type GateList, type InputValues } from './gate-list.js';

/** Polynomial wires, laid out to be evaluated at one point in the calling thread. */
export class HostCircuit {
  readonly #list: GateList;

  constructor(builder: CircuitBuilder, roots: readonly Wire[]) {
    this.#list = listGates(builder, roots);
  }

  /** The value of each root. Uniform wires need no `inputs`. */
  evaluate(challenges: readonly (XFelt | Felt)[], inputs?: InputValues): XFelt[] {
    const results = evaluateGates(this.#list, challenges, inputs);
    return this.#list.roots.map((_, root) => extensionAt(results, 3 * root));
  }
}
