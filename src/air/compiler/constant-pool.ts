import type { XFelt } from '../../math/extension.js';
import { base, type Felt } from '../../math/field.js';
import { OperandKind } from '../bytecode.js';
import { Gate, type CircuitBuilder, type Wire } from '../circuit.js';
import { HostCircuit } from '../host-circuit.js';
import { operand, ZERO, type Operand } from './emitter.js';

/** The parts of y that a product with it needs: its words y₀, y₁ and y₂ are parts 0 to 2, and these follow. */
export const OUTER_SUM = 3; // y₀ + y₂
export const UPPER_DIFFERENCE = 4; // y₁ − y₂
const PARTS = 5;

function partOf(y: XFelt, part: number): Felt {
  if (part === OUTER_SUM) return base.add(y[0], y[2]);
  return part === UPPER_DIFFERENCE ? base.sub(y[1], y[2]) : y[part];
}

/** The constants of one compiled circuit: parts of uniform wires, which the host works out from the challenges. */
export class ConstantPool {
  readonly #builder: CircuitBuilder;
  readonly #slots: { wire: Wire; part: number; negative: boolean }[] = [];
  readonly #operands = new Map<number, Operand>();
  #circuit: HostCircuit | undefined;

  constructor(builder: CircuitBuilder) {
    this.#builder = builder;
  }

  part(wire: Wire, part: number, negative: boolean): Operand {
    const { gates, constants, lefts } = this.#builder;
    const isZero = gates[wire] === Gate.constant && partOf(constants[lefts[wire]], part) === 0n;
    return isZero ? ZERO : this.#slot(wire, part, negative);
  }

  zero(): Operand {
    return this.#slot(this.#builder.zero, 0, false);
  }

  /** Never empty, because no kernel takes an empty region. */
  values(challenges: readonly (XFelt | Felt)[]): BigUint64Array {
    this.#circuit ??= new HostCircuit(
      this.#builder,
      this.#slots.map(({ wire }) => wire),
    );
    const values = this.#circuit.evaluate(challenges);
    const words = new BigUint64Array(Math.max(1, this.#slots.length));
    this.#slots.forEach(({ part, negative }, index) => {
      const word = partOf(values[index], part);
      words[index] = negative ? base.neg(word) : word;
    });
    return words;
  }

  #slot(wire: Wire, part: number, negative: boolean): Operand {
    const key = 2 * (PARTS * wire + part) + Number(negative);
    let found = this.#operands.get(key);
    if (found === undefined) {
      found = operand(OperandKind.constant, this.#slots.push({ wire, part, negative }) - 1);
      this.#operands.set(key, found);
    }
    return found;
  }
}
