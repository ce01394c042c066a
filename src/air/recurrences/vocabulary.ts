import { INSTRUCTIONS, type InstructionName } from '../../isa/instructions.js';
import type { TableName } from '../../vm/heights.js';
import { CircuitBuilder, type Row, type Wire } from '../circuit.js';
import { AUX_COLUMN_NAMES, CHALLENGE_NAMES, MAIN_COLUMN_NAMES } from '../generated/names.js';
import { auxWordColumn, FIRST_AUX_COLUMN, FIRST_MAIN_COLUMN } from '../layout.js';

export type ChallengeName = (typeof CHALLENGE_NAMES)[number];
export type MainColumnName<Table extends TableName> = (typeof MAIN_COLUMN_NAMES)[Table][number];
export type AuxColumnName<Table extends TableName> = (typeof AUX_COLUMN_NAMES)[Table][number];

/** The map s ↦ a·s + b. */
export interface Step {
  readonly a: Wire;
  readonly b: Wire;
}

/** An aux column: its value in row 0, and the step from the current row's value to the next row's. */
export interface Recurrence extends Step {
  readonly initial: Wire;
}

/** One row of one table. */
export interface Cells<Table extends TableName> {
  /** The main column `offset` places after the named one. */
  (name: MainColumnName<Table>, offset?: number): Wire;
  aux(name: AuxColumnName<Table>): Wire;
}

/** States one aux column. */
export type Rule<Table extends TableName> = (v: Vocabulary, row: Cells<Table>, next: Cells<Table>) => Recurrence;

/** What a running product or evaluation, and what a logarithmic derivative, is before the first row. */
export const EMPTY_PRODUCT = 1;
export const EMPTY_SUM = 0;

/** A column that takes in every row, the first included. */
export function overRows<Table extends TableName>(
  start: number,
  stepFor: (v: Vocabulary, row: Cells<Table>) => Step,
): Rule<Table> {
  return (v, row, next) => {
    const { a, b } = stepFor(v, row);
    return { initial: v.add(v.mul(a, v.integer(start)), b), ...stepFor(v, next) };
  };
}

/** A column that is `start` in row 0, and then takes in every pair of adjacent rows. */
export function overTransitions<Table extends TableName>(
  start: number,
  stepFor: (v: Vocabulary, row: Cells<Table>, next: Cells<Table>) => Step,
): Rule<Table> {
  return (v, row, next) => ({ initial: v.integer(start), ...stepFor(v, row, next) });
}

/** A builder with the phrases in which the aux columns are stated. A flag is a wire that is 0 or 1. */
export class Vocabulary extends CircuitBuilder {
  cells<Table extends TableName>(table: Table, row: Row): Cells<Table> {
    const mainNames: readonly string[] = MAIN_COLUMN_NAMES[table];
    const auxNames: readonly string[] = AUX_COLUMN_NAMES[table];
    const main = (name: string, offset = 0): Wire =>
      this.input(FIRST_MAIN_COLUMN[table] + mainNames.indexOf(name) + offset, 1, row);
    const aux = (name: string): Wire =>
      this.input(auxWordColumn(FIRST_AUX_COLUMN[table] + auxNames.indexOf(name)), 3, row);
    return Object.assign(main, { aux });
  }

  named(name: ChallengeName, offset = 0): Wire {
    return this.challenge(CHALLENGE_NAMES.indexOf(name) + offset);
  }

  integer(value: number): Wire {
    return this.constant(BigInt(value));
  }

  opcode(name: InstructionName): Wire {
    return this.integer(INSTRUCTIONS[name].opcode);
  }

  sum(wires: readonly Wire[]): Wire {
    return wires.reduce((total, wire) => this.add(total, wire), this.zero);
  }

  equal(a: Wire, b: Wire): Wire {
    return this.isZero(this.sub(a, b));
  }

  is(wire: Wire, value: number): Wire {
    return this.equal(wire, this.integer(value));
  }

  isInstruction(opcode: Wire, ...names: InstructionName[]): Wire {
    return this.sum(names.map((name) => this.equal(opcode, this.opcode(name))));
  }

  not(flag: Wire): Wire {
    return this.sub(this.one, flag);
  }

  /** For each i below `limit`, the flag i < count. */
  below(count: Wire, limit: number): Wire[] {
    let flag = this.one;
    return Array.from({ length: limit }, (_, index) => (flag = this.sub(flag, this.is(count, index))));
  }

  /** The value whose flag is set, or 0. At most one may be. */
  choose(...cases: (readonly [flag: Wire, value: Wire])[]): Wire {
    return this.sum(cases.map(([flag, value]) => this.mul(flag, value)));
  }

  /** The indeterminate minus a weighted sum: how a tuple enters a permutation or a lookup. */
  fingerprint(indeterminate: ChallengeName, tuple: Partial<Record<ChallengeName, Wire>>): Wire {
    const terms = Object.entries(tuple).map(([weight, value]) => this.mul(this.named(weight as ChallengeName), value));
    return this.sub(this.named(indeterminate), this.sum(terms));
  }

  /** Words of a hash state or of the stack, as one element. */
  compress(words: readonly Wire[]): Wire {
    return this.sum(words.map((word, index) => this.mul(this.named('StackWeight0', index), word)));
  }

  multiplyBy(factor: Wire): Step {
    return { a: factor, b: this.zero };
  }

  /** One step of Horner's rule. */
  append(indeterminate: ChallengeName, symbol: Wire): Step {
    return { a: this.named(indeterminate), b: symbol };
  }

  addFraction(numerator: Wire, denominator: Wire): Step {
    return { a: this.one, b: this.mul(numerator, this.inverse(denominator)) };
  }

  /** Adds two fractions for the price of one inversion. */
  addFractions([n, d]: readonly [Wire, Wire], [m, e]: readonly [Wire, Wire]): Step {
    return this.addFraction(this.add(this.mul(n, e), this.mul(m, d)), this.mul(d, e));
  }

  /** The step where the flag is set; elsewhere the column keeps its value. */
  when(flag: Wire, { a, b }: Step): Step {
    return { a: this.add(this.one, this.mul(flag, this.sub(a, this.one))), b: this.mul(flag, b) };
  }

  inTurn(steps: readonly Step[]): Step {
    return steps.reduce((first, then) => ({
      a: this.mul(then.a, first.a),
      b: this.add(this.mul(then.a, first.b), then.b),
    }));
  }
}

export type Rules<Table extends TableName> = Record<AuxColumnName<Table>, Rule<Table>>;
