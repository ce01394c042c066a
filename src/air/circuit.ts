import { extension, type XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';

/** A value in a circuit: its number in the builder. A wire is always numbered after its operands. */
export type Wire = number;

/** The base-field words of a value: 3 for an extension element. */
export type Words = 1 | 3;

export type Row = 'current' | 'next';

/** The gates from `add` up have operands. */
export const Gate = {
  constant: 0,
  challenge: 1,
  currentRow: 2,
  nextRow: 3,
  add: 4,
  sub: 5,
  mul: 6,
  inverse: 7,
  isZero: 8,
} as const;

export type Gate = (typeof Gate)[keyof typeof Gate];

/**
 * A graph of gates in which equal subexpressions are one wire. The result of `add`, `sub` and `mul` has as many words
 * as the wider operand, whatever is simplified on the way.
 */
export class CircuitBuilder {
  readonly gates: Gate[] = [];
  /** The first operand; for a gate without operands, its index in `constants`, its challenge or its word column. */
  readonly lefts: number[] = [];
  /** The second operand, which for `inverse` and `isZero` is the first again. */
  readonly rights: number[] = [];
  readonly words: Words[] = [];
  /** A bound on the degree in the inputs: Infinity where the wire passes through `inverse` or `isZero`. */
  readonly degrees: number[] = [];
  readonly constants: XFelt[] = [];

  readonly #constantIndices = new Map<string, number>();
  /** A hash table with linear probing, at most half full. A slot holds a wire plus one, or 0. */
  #slots = new Int32Array(256);

  readonly zero: Wire = this.constant(0n);
  readonly one: Wire = this.constant(1n);
  readonly minusOne: Wire = this.sub(this.zero, this.one);

  constant(value: Felt | XFelt): Wire {
    return typeof value === 'bigint' ? this.#constant(extension.lift(value), 1) : this.#constant(value, 3);
  }

  input(wordColumn: number, words: Words, row: Row): Wire {
    return this.#intern(row === 'next' ? Gate.nextRow : Gate.currentRow, wordColumn, 0, words, 1);
  }

  challenge(index: number, words: Words = 3): Wire {
    return this.#intern(Gate.challenge, index, 0, words, 0);
  }

  add(a: Wire, b: Wire): Wire {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    return this.#operation('add', a, b, Math.max(this.degrees[a], this.degrees[b]));
  }

  sub(a: Wire, b: Wire): Wire {
    if (b === this.zero) return a;
    if (a === this.zero && this.gates[b] === Gate.sub && this.lefts[b] === this.zero) return this.rights[b];
    return this.#operation('sub', a, b, Math.max(this.degrees[a], this.degrees[b]));
  }

  neg(a: Wire): Wire {
    return this.sub(this.zero, a);
  }

  mul(a: Wire, b: Wire): Wire {
    if (a === this.one) return b;
    if (b === this.one) return a;
    if (a === this.minusOne) return this.neg(b);
    if (b === this.minusOne) return this.neg(a);
    if (this.isConstantZero(a) || this.isConstantZero(b)) return this.#constant(extension.zero, this.#wider(a, b));
    return this.#operation('mul', a, b, this.degrees[a] + this.degrees[b]);
  }

  /** 1 / a, or 0 where a = 0. */
  inverse(a: Wire): Wire {
    return this.#intern(Gate.inverse, a, a, this.words[a], Infinity);
  }

  /** One word: 1 where a = 0, else 0. */
  isZero(a: Wire): Wire {
    return this.#intern(Gate.isZero, a, a, 1, Infinity);
  }

  /** The same value in three words. */
  lift(a: Wire): Wire {
    return this.words[a] === 3 ? a : this.add(a, this.constant(extension.zero));
  }

  /** Whether the wire is a polynomial in constants and challenges alone, and so the same in every row. */
  isUniform(wire: Wire): boolean {
    return this.degrees[wire] === 0;
  }

  /** Whether the wire is the constant zero, of one word or of three. */
  isConstantZero(wire: Wire): boolean {
    return this.gates[wire] === Gate.constant && this.lefts[wire] === this.lefts[this.zero];
  }

  hasOperands(wire: Wire): boolean {
    return this.gates[wire] >= Gate.add;
  }

  /** For each wire, how often `roots` and the gates that they need read it. */
  countUses(roots: readonly Wire[]): Uint32Array {
    const uses = new Uint32Array(this.gates.length);
    for (const root of roots) uses[root]++;
    for (let wire = uses.length - 1; wire >= 0; wire--) {
      if (uses[wire] === 0 || !this.hasOperands(wire)) continue;
      uses[this.lefts[wire]]++;
      uses[this.rights[wire]]++;
    }
    return uses;
  }

  /** `roots` and all that they need, with operands first. */
  cone(roots: readonly Wire[]): Wire[] {
    const wires: Wire[] = [];
    const uses = this.countUses(roots);
    for (let wire = 0; wire < uses.length; wire++) if (uses[wire] > 0) wires.push(wire);
    return wires;
  }

  #wider(a: Wire, b: Wire): Words {
    return this.words[a] === 3 ? 3 : this.words[b];
  }

  #constant(value: XFelt, words: Words): Wire {
    // As text, since V8 hashes a bigint by its lowest word alone.
    const key = value.join();
    let index = this.#constantIndices.get(key);
    if (index === undefined) {
      index = this.constants.push(value) - 1;
      this.#constantIndices.set(key, index);
    }
    return this.#intern(Gate.constant, index, 0, words, 0);
  }

  #operation(name: 'add' | 'sub' | 'mul', a: Wire, b: Wire, degree: number): Wire {
    const words = this.#wider(a, b);
    if (this.gates[a] === Gate.constant && this.gates[b] === Gate.constant) {
      return this.#constant(extension[name](this.constants[this.lefts[a]], this.constants[this.lefts[b]]), words);
    }
    return this.#intern(Gate[name], a, b, words, degree);
  }

  #intern(gate: Gate, left: number, right: number, words: Words, degree: number): Wire {
    const slot = this.#find(gate, left, right, words);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;

    const count = this.gates.push(gate);
    this.lefts.push(left);
    this.rights.push(right);
    this.words.push(words);
    this.degrees.push(degree);
    this.#slots[slot] = count;
    if (2 * count > this.#slots.length) this.#growSlots();
    return count - 1;
  }

  /** The slot that holds this gate, or the empty one where it belongs. Sums and products match in either order. */
  #find(gate: Gate, left: number, right: number, words: Words): number {
    const commutes = gate === Gate.add || gate === Gate.mul;
    const mask = this.#slots.length - 1;
    const hash = Math.imul(left + right + (gate << 24), 0x9e3779b1) ^ Math.imul(left ^ right, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const wire = this.#slots[slot] - 1;
      if (wire < 0) return slot;
      if (this.gates[wire] !== gate || this.words[wire] !== words) continue;
      if (this.lefts[wire] === left && this.rights[wire] === right) return slot;
      if (commutes && this.lefts[wire] === right && this.rights[wire] === left) return slot;
    }
  }

  #growSlots(): void {
    this.#slots = new Int32Array(4 * this.#slots.length);
    for (let wire = 0; wire < this.gates.length; wire++) {
      this.#slots[this.#find(this.gates[wire], this.lefts[wire], this.rights[wire], this.words[wire])] = wire + 1;
    }
  }
}
