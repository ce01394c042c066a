import { MAX_TERMS, Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from '../bytecode.js';

/** A bytecode operand, or `ZERO`. */
export type Operand = number;

/** A word that is known to be zero. Sums and products drop it. */
export const ZERO: Operand = -1;

export function operand(kind: number, index: number): Operand {
  return (index << OPERAND_KIND_BITS) | kind;
}

/** Writes bytecode in which every result has a register of its own, and inputs go by their word column. */
export class Emitter {
  readonly code: number[] = [];
  /** The results so far. */
  registers = 0;
  readonly #zero: () => Operand;

  /** `zero` gives an operand that holds 0. */
  constructor(zero: () => Operand) {
    this.#zero = zero;
  }

  add(a: Operand, b: Operand): Operand {
    if (a === ZERO) return b;
    if (b === ZERO) return a;
    this.code.push(Opcode.add, this.registers, a, b);
    return this.#result();
  }

  sub(a: Operand, b: Operand): Operand {
    if (b === ZERO) return a;
    this.code.push(Opcode.sub, this.registers, this.#real(a), b);
    return this.#result();
  }

  /** addend + factors[0]·factors[1] + factors[2]·factors[3] + …, where no factor is `ZERO`. */
  dot(addend: Operand, factors: readonly Operand[]): Operand {
    if (factors.length === 0) return addend;
    const terms = (factors.length / 2) << TERMS_SHIFT;
    if (addend === ZERO) this.code.push(Opcode.dot | terms, this.registers);
    else this.code.push(Opcode.dotAdd | terms, this.registers, addend);
    this.code.push(...factors);
    return this.#result();
  }

  mul(a: Operand, b: Operand): Operand {
    return a === ZERO || b === ZERO ? ZERO : this.dot(ZERO, [a, b]);
  }

  unary(opcode: typeof Opcode.inverse | typeof Opcode.isZero, a: Operand): Operand {
    this.code.push(opcode, this.registers, this.#real(a));
    return this.#result();
  }

  store(column: number, a: Operand): void {
    this.code.push(Opcode.store, column, this.#real(a));
  }

  #real(a: Operand): Operand {
    return a === ZERO ? this.#zero() : a;
  }

  #result(): Operand {
    return operand(OperandKind.register, this.registers++);
  }
}

/** A running sum of one word. Products wait until they fill a `dot`; negative parts are summed apart. */
export class WordSum {
  readonly #emitter: Emitter;
  /** Both are indexed by sign: 0 for positive, 1 for negative. */
  readonly #totals: Operand[] = [ZERO, ZERO];
  readonly #waiting: Operand[][] = [[], []];

  constructor(emitter: Emitter) {
    this.#emitter = emitter;
  }

  addWord(negative: boolean, a: Operand): this {
    const totals = this.#totals;
    if (!negative) totals[0] = this.#emitter.add(totals[0], a);
    else if (totals[0] === ZERO) totals[1] = this.#emitter.add(totals[1], a);
    else totals[0] = this.#emitter.sub(totals[0], a);
    return this;
  }

  addProduct(negative: boolean, a: Operand, b: Operand): this {
    if (a === ZERO || b === ZERO) return this;
    const sign = Number(negative);
    if (this.#waiting[sign].push(a, b) === 2 * MAX_TERMS) this.#flush(sign);
    return this;
  }

  total(): Operand {
    return this.#emitter.sub(this.#flush(0), this.#flush(1));
  }

  #flush(sign: number): Operand {
    this.#totals[sign] = this.#emitter.dot(this.#totals[sign], this.#waiting[sign]);
    this.#waiting[sign].length = 0;
    return this.#totals[sign];
  }
}
