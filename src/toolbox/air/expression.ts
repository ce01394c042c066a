import { Gate, CircuitBuilder as Graph, type Row, type Wire } from '../../air/circuit.js';
import { invalidArgument } from '../../arguments.js';
import { checkOptionNames } from '../../formats/option-names.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { quote, typeName } from '../../quote.js';
import { checkArray, checkCount } from '../math/arguments.js';
import { base, extension, type XFeltLike } from '../math/fields.js';
import { expressionText } from './expression-text.js';
import { inputOf, MAX_INDEX, wordColumnOfAux, type Input } from './graph.js';
import { indexIn, tritonNames, type Names } from './names.js';

/** An expression of the same builder, or a constant of either field. */
export type ExpressionLike = Expression | XFeltLike;

export type ExpressionKind = 'constant' | 'challenge' | 'cell' | 'add' | 'sub' | 'mul';

/** By `Gate`. */
const KINDS: readonly ExpressionKind[] = ['constant', 'challenge', 'cell', 'cell', 'add', 'sub', 'mul'];

/** A polynomial in the cells of two rows and in challenges. Immutable. Built twice alike, it is the same object. */
export class Expression {
  readonly builder: CircuitBuilder;
  /** @internal */
  readonly wire: Wire;

  /** @internal */
  constructor(builder: CircuitBuilder, wire: Wire) {
    this.builder = builder;
    this.wire = wire;
    Object.freeze(this);
  }

  /** In the cells, as built: terms that cancel still count. Constants and challenges have 0, and the constant 0 has −1. */
  get degree(): number {
    const { graph } = this.builder;
    return graph.isConstantZero(this.wire) ? -1 : graph.degrees[this.wire];
  }

  /** Where its values on a table lie. */
  get field(): 'base' | 'extension' {
    return this.builder.graph.words[this.wire] === 1 ? 'base' : 'extension';
  }

  /** As built, after constants are folded. A negation is a `sub` from zero. */
  get kind(): ExpressionKind {
    return KINDS[this.builder.graph.gates[this.wire]];
  }

  /** The two of an `add`, `sub` or `mul`; else none. */
  get operands(): Expression[] {
    const { builder, wire } = this;
    const { graph } = builder;
    return graph.hasOperands(wire) ? [graph.lefts[wire], graph.rights[wire]].map((it) => builder.expressionOf(it)) : [];
  }

  /** Of a `constant`, as an element of its `field`. */
  get value(): Felt | XFelt | undefined {
    const { gates, lefts, constants } = this.builder.graph;
    if (gates[this.wire] !== Gate.constant) return undefined;
    const value = constants[lefts[this.wire]];
    return this.field === 'base' ? value[0] : [...value];
  }

  /** Of a `cell`: its table, column and row. */
  get cell(): Input | undefined {
    return this.kind === 'cell' ? inputOf(this.builder.graph, this.wire) : undefined;
  }

  /** Of a `challenge`: its index. */
  get challenge(): number | undefined {
    return this.kind === 'challenge' ? this.builder.graph.lefts[this.wire] : undefined;
  }

  /** A formula, with Triton's names or others. A name with a prime is in the next row. */
  toString(names: Partial<Names> = tritonNames()): string {
    checkOptionNames(names, ['main', 'aux', 'challenges'], 'names');
    return expressionText(this.builder.graph, this.wire, names);
  }

  /** @internal For Node's console. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Expression(${this})`;
  }

  add(other: ExpressionLike): Expression {
    return this.#combine('add', other);
  }

  sub(other: ExpressionLike): Expression {
    return this.#combine('sub', other);
  }

  mul(other: ExpressionLike): Expression {
    return this.#combine('mul', other);
  }

  neg(): Expression {
    return this.builder.expressionOf(this.builder.graph.neg(this.wire));
  }

  pow(exponent: number): Expression {
    let result = this.builder.constant(1n);
    for (const bit of checkCount(exponent, 'exponent').toString(2)) {
      result = result.mul(result);
      if (bit === '1') result = result.mul(this);
    }
    return result;
  }

  #combine(operation: 'add' | 'sub' | 'mul', other: ExpressionLike): Expression {
    const { builder } = this;
    return builder.expressionOf(builder.graph[operation](this.wire, builder.wireOf(other, 'other')));
  }
}

/** Makes expressions, which share every subexpression that they have in common. */
export class CircuitBuilder {
  /** @internal */
  readonly graph = new Graph();
  readonly #expressions = new Map<Wire, Expression>();

  /** Three coordinates make a constant of the extension field. */
  constant(value: XFeltLike): Expression {
    return this.expressionOf(this.wireOf(value, 'value'));
  }

  /** A cell of the main table, which is over the base field. The column is an index, or one of Triton's names. */
  main(column: number | string, row: Row = 'current'): Expression {
    const index = indexIn(tritonNames().main, column, 'column', MAX_INDEX);
    return this.expressionOf(this.graph.input(index, 1, checkRow(row)));
  }

  /** A cell of the aux table, which is over the extension field. */
  aux(column: number | string, row: Row = 'current'): Expression {
    const index = indexIn(tritonNames().aux, column, 'column', MAX_INDEX);
    return this.expressionOf(this.graph.input(wordColumnOfAux(index), 3, checkRow(row)));
  }

  /** An element of the extension field that is given later, and is the same in every row. */
  challenge(index: number | string): Expression {
    return this.expressionOf(this.graph.challenge(indexIn(tritonNames().challenges, index, 'index', MAX_INDEX)));
  }

  sum(terms: readonly ExpressionLike[]): Expression {
    const { graph } = this;
    return this.expressionOf(this.wiresOf(terms, 'terms').reduce((a, b) => graph.add(a, b), graph.zero));
  }

  product(factors: readonly ExpressionLike[]): Expression {
    const { graph } = this;
    return this.expressionOf(this.wiresOf(factors, 'factors').reduce((a, b) => graph.mul(a, b), graph.one));
  }

  /** @internal */
  expressionOf(wire: Wire): Expression {
    let expression = this.#expressions.get(wire);
    if (!expression) this.#expressions.set(wire, (expression = new Expression(this, wire)));
    return expression;
  }

  /** @internal */
  wireOf(value: ExpressionLike, place: string): Wire {
    if (value instanceof Expression) {
      if (value.builder === this) return value.wire;
      throw invalidArgument(place, 'an expression of the same builder', 'one of another');
    }
    return this.graph.constant(Array.isArray(value) ? extension.from(value, place) : base.from(value as bigint, place));
  }

  /** @internal */
  wiresOf(values: readonly ExpressionLike[], place: string): Wire[] {
    return Array.from(checkArray(values, place), (value, index) => this.wireOf(value, `${place}[${index}]`));
  }
}

function checkRow(row: Row): Row {
  if (row === 'current' || row === 'next') return row;
  throw invalidArgument('row', '"current" or "next"', typeof row === 'string' ? quote(row) : typeName(row));
}
