import { OperandKind } from '../bytecode.js';
import { Gate, type CircuitBuilder, type Wire } from '../circuit.js';
import { partOf, slotCode, type ConstantRecipe } from '../constant-recipe.js';
import { listGates } from '../gate-list.js';
import { operand, ZERO, type Operand } from './emitter.js';

/** The constants of one compiled circuit: parts of uniform wires, which the host works out from the challenges. */
export class ConstantPool {
  readonly #builder: CircuitBuilder;
  readonly #slots: { wire: Wire; part: number; negative: boolean }[] = [];
  readonly #operands = new Map<number, Operand>();

  constructor(builder: CircuitBuilder) {
    this.#builder = builder;
  }

  part(wire: Wire, part: number, negative: boolean): Operand {
    const { gates, constants, lefts } = this.#builder;
    const isZero = gates[wire] === Gate.constant && partOf(constants[lefts[wire]], 0, part) === 0n;
    return isZero ? ZERO : this.#slot(wire, part, negative);
  }

  zero(): Operand {
    return this.#slot(this.#builder.zero, 0, false);
  }

  recipe(): ConstantRecipe {
    const wires = [...new Set(this.#slots.map(({ wire }) => wire))];
    const roots = new Map(wires.map((wire, root) => [wire, root]));
    return {
      ...listGates(this.#builder, wires),
      slots: Uint32Array.from(this.#slots, ({ wire, part, negative }) => slotCode(roots.get(wire)!, part, negative)),
    };
  }

  #slot(wire: Wire, part: number, negative: boolean): Operand {
    const key = slotCode(wire, part, negative);
    let found = this.#operands.get(key);
    if (found === undefined) {
      found = operand(OperandKind.constant, this.#slots.push({ wire, part, negative }) - 1);
      this.#operands.set(key, found);
    }
    return found;
  }
}
