import { argumentError, invalidArgument } from '../../arguments.js';
import type { FeltLike } from '../../engine/types.js';
import { TritonError } from '../../errors.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { evaluateAt, evaluateOnCoset, interpolateAt, interpolateOnCoset } from '../../math/packed/evaluation.js';
import { lifted } from '../../math/packed/extension.js';
import type { PackedField } from '../../math/packed/field.js';
import { extendedGcd } from '../../math/packed/gcd.js';
import { derivative, multiply } from '../../math/packed/polynomial.js';
import { ProductTree } from '../../math/packed/product-tree.js';
import { add, divide, multiple, scaled, subtract, trimmed } from '../../math/packed/ring.js';
import { typeName } from '../../quote.js';
import { complete } from '../../steps.js';
import { checkArray, checkCount, checkResultLength } from './arguments.js';
import { checkDomain, packValuesOn, type Domain } from './domain.js';
import { extension, packedOf, type ElementLike, type ElementsLike, type Field } from './fields.js';

/** An operand over the same field, or over the base field. */
export type Operand<T> = Polynomial<T> | Polynomial<Felt>;

/** Keeps unchecked words from reaching the constructor. */
const OWN = Symbol();

/** A polynomial over `base` or `extension`. Immutable; long ones take quasi-linear algorithms by themselves. */
export class Polynomial<T = Felt> {
  readonly field: Field<T>;
  readonly #packed: PackedField;
  /** Trimmed, and never changed. */
  readonly #words: BigUint64Array;

  private constructor(own: typeof OWN, field: Field<T>, words: BigUint64Array) {
    if (own !== OWN)
      throw argumentError('new Polynomial', 'make a polynomial with Polynomial.from(field, coefficients)');
    this.field = field;
    this.#packed = packedOf(field);
    this.#words = trimmed(this.#packed, words);
  }

  /** The constant coefficient comes first. */
  static from<T>(field: Field<T>, coefficients: ElementsLike<NoInfer<T>>): Polynomial<T> {
    packedOf(field);
    return new Polynomial(OWN, field, field.pack(coefficients, 'coefficients'));
  }

  /** The product of x − r over the roots r, which may repeat. */
  static zerofier<T>(field: Field<T>, roots: ElementsLike<NoInfer<T>>): Polynomial<T> {
    const tree = complete(ProductTree.build(packedOf(field), field.pack(roots, 'roots')));
    return new Polynomial(OWN, field, tree.zerofier());
  }

  /** The polynomial of least degree that takes the values in the points, which must be distinct. */
  static interpolate<T>(
    field: Field<T>,
    points: ElementsLike<NoInfer<T>>,
    values: ElementsLike<NoInfer<T>>,
  ): Polynomial<T> {
    return Polynomial.#interpolate(field, points, [values], () => 'values')[0];
  }

  /** `interpolate` for several lists of values, which share the work on the points. */
  static interpolateMany<T>(
    field: Field<T>,
    points: ElementsLike<NoInfer<T>>,
    valueLists: readonly ElementsLike<NoInfer<T>>[],
  ): Polynomial<T>[] {
    return Polynomial.#interpolate(
      field,
      points,
      checkArray(valueLists, 'valueLists'),
      (list) => `valueLists[${list}]`,
    );
  }

  static interpolateOnCoset<T>(field: Field<T>, domain: Domain, values: ElementsLike<NoInfer<T>>): Polynomial<T> {
    const words = interpolateOnCoset(packedOf(field), packValuesOn(domain, field, values), domain.offset);
    return new Polynomial(OWN, field, words);
  }

  static #interpolate<T>(
    field: Field<T>,
    points: ElementsLike<T>,
    valueLists: readonly ElementsLike<T>[],
    placeOf: (list: number) => string,
  ): Polynomial<T>[] {
    const packed = packedOf(field);
    const xs = field.pack(points, 'points');
    const lists = Array.from(valueLists, (values, list) => {
      const ys = field.pack(values, placeOf(list));
      if (ys.length === xs.length) return ys;
      const expected = `one for each of the ${xs.length / field.words} points`;
      throw invalidArgument(placeOf(list), expected, String(ys.length / field.words));
    });
    const interpolants = interpolateAt(packed, xs, lists);
    if (!interpolants) throw repeatedPoint(field.unpack(xs).map(String));
    return interpolants.map((words) => new Polynomial(OWN, field, words));
  }

  /** −1 for the zero polynomial. */
  get degree(): number {
    return this.#words.length / this.field.words - 1;
  }

  get isZero(): boolean {
    return this.#words.length === 0;
  }

  /** Undefined for the zero polynomial. */
  get leadingCoefficient(): T | undefined {
    return this.isZero ? undefined : this.coefficient(this.degree);
  }

  /** Zero above the degree. */
  coefficient(exponent: number): T {
    const first = checkCount(exponent, 'exponent') * this.field.words;
    return this.field.unpack(this.#words.subarray(first, first + this.field.words))[0] ?? this.field.zero;
  }

  /** From the constant one up to the leading one. */
  coefficients(): T[] {
    return this.field.unpack(this.#words);
  }

  /** The coefficients, packed into a new array. */
  toWords(): BigUint64Array {
    return this.#words.slice();
  }

  /** The same polynomial over the extension field. */
  lift(): Polynomial<XFelt> {
    return new Polynomial(OWN, extension, this.field.words === 1 ? lifted(this.#words, 3) : this.#words);
  }

  equals(other: Operand<T>): boolean {
    const words = this.#operand(other, 'other');
    return words.length === this.#words.length && words.every((word, index) => word === this.#words[index]);
  }

  add(other: Operand<T>): Polynomial<T> {
    return this.#with(add(this.#packed, this.#words, this.#operand(other, 'other')));
  }

  subtract(other: Operand<T>): Polynomial<T> {
    return this.#with(subtract(this.#packed, this.#words, this.#operand(other, 'other')));
  }

  negate(): Polynomial<T> {
    return this.#with(subtract(this.#packed, new BigUint64Array(0), this.#words));
  }

  multiply(other: Operand<T>): Polynomial<T> {
    const words = this.#operand(other, 'other');
    checkResultLength(this.degree + other.degree + 1);
    return this.#with(multiply(this.#packed, this.#words, words));
  }

  square(): Polynomial<T> {
    return this.multiply(this);
  }

  /** The exponent 0 gives 1, for the zero polynomial too. */
  pow(exponent: bigint | number): Polynomial<T> {
    if (typeof exponent !== 'bigint') checkCount(exponent, 'exponent');
    else if (exponent < 0n) throw invalidArgument('exponent', 'a whole number', String(exponent));
    if (this.degree > 0) checkResultLength(this.degree * Number(exponent) + 1);
    let result = Polynomial.from(this.field, [this.field.one]);
    for (const bit of exponent.toString(2)) result = bit === '1' ? result.square().multiply(this) : result.square();
    return result;
  }

  /** factor·f(x) */
  scalarMultiply(factor: ElementLike<T>): Polynomial<T> {
    return this.#with(multiple(this.#packed, this.#words, this.#element(factor, 'factor')));
  }

  /** f(factor·x) */
  scale(factor: ElementLike<T>): Polynomial<T> {
    return this.#with(scaled(this.#packed, this.#words, this.#element(factor, 'factor')));
  }

  /** x^exponent·f(x) */
  shift(exponent: number): Polynomial<T> {
    checkCount(exponent, 'exponent');
    if (this.isZero) return this;
    checkResultLength(this.degree + exponent + 1);
    const words = new BigUint64Array(this.#words.length + exponent * this.field.words);
    words.set(this.#words, exponent * this.field.words);
    return this.#with(words);
  }

  divide(divisor: Operand<T>): { quotient: Polynomial<T>; remainder: Polynomial<T> } {
    const words = this.#operand(divisor, 'divisor');
    if (words.length === 0) throw invalidArgument('divisor', 'a polynomial other than zero', 'zero');
    const { quotient, remainder } = divide(this.#packed, this.#words, words);
    return { quotient: this.#with(quotient), remainder: this.#with(remainder) };
  }

  /** Throws if there is a remainder. */
  divideExactly(divisor: Operand<T>): Polynomial<T> {
    const { quotient, remainder } = this.divide(divisor);
    if (remainder.isZero) return quotient;
    throw invalidArgument('divisor', 'a factor of the polynomial', `a remainder of degree ${remainder.degree}`);
  }

  /** Keeps the `degree + 1` HIGHEST coefficients, moved down, as `twenty-first` does. For the lowest, see `modXToThe`. */
  truncate(degree: number): Polynomial<T> {
    return this.#with(this.#words.subarray(-(checkCount(degree, 'degree') + 1) * this.field.words));
  }

  /** The remainder modulo x^exponent: that many of the lowest coefficients. */
  modXToThe(exponent: number): Polynomial<T> {
    return this.#with(this.#words.subarray(0, checkCount(exponent, 'exponent') * this.field.words));
  }

  /** gcd = a·this + b·other. The gcd is monic, or zero if both are. */
  extendedGcd(other: Operand<T>): { gcd: Polynomial<T>; a: Polynomial<T>; b: Polynomial<T> } {
    const { gcd, a, b } = extendedGcd(this.#packed, this.#words, this.#operand(other, 'other'));
    return { gcd: this.#with(gcd), a: this.#with(a), b: this.#with(b) };
  }

  derivative(): Polynomial<T> {
    return this.#with(derivative(this.#packed, this.#words));
  }

  /** A point of the extension field gives a value there, over either field. */
  evaluate(x: FeltLike): T;
  evaluate(x: readonly [FeltLike, FeltLike, FeltLike]): XFelt;
  evaluate(x: ElementLike<T>): T;
  evaluate(x: unknown): unknown {
    if (Array.isArray(x) && this.field.words === 1) return this.lift().evaluate(x as unknown as XFelt);
    return this.evaluateMany(this.#element(x as ElementLike<T>, 'x'))[0];
  }

  evaluateMany(points: ElementsLike<T>): T[] {
    return this.field.unpack(evaluateAt(this.#packed, this.#words, this.field.pack(points, 'points')));
  }

  /** The values in the domain's points, in order. The degree may be above the domain's length. */
  evaluateOnCoset(domain: Domain): T[] {
    const { length, offset } = checkDomain(domain, 'domain');
    return this.field.unpack(evaluateOnCoset(this.#packed, this.#words, length, offset));
  }

  /** Such as `3x^2 + x + 5`. */
  toString(): string {
    const terms = this.coefficients().flatMap((coefficient, exponent) => {
      if (this.field.equals(coefficient, this.field.zero)) return [];
      const factor = Array.isArray(coefficient) ? `(${coefficient.join(', ')})` : String(coefficient);
      if (exponent === 0) return [factor];
      return [`${this.field.equals(coefficient, this.field.one) ? '' : factor}x${exponent > 1 ? `^${exponent}` : ''}`];
    });
    return terms.reverse().join(' + ') || '0';
  }

  #with(words: BigUint64Array): Polynomial<T> {
    return new Polynomial(OWN, this.field, words);
  }

  #element(value: ElementLike<T>, place: string): BigUint64Array {
    if (this.field.words === 1 && Array.isArray(value) && value.length === 3) {
      throw invalidArgument(
        place,
        'an element of the base field',
        'one of the extension: call lift() on this polynomial',
      );
    }
    return this.field.pack([this.field.from(value, place)]);
  }

  #operand(other: Operand<T>, place: string): BigUint64Array {
    if (!(other instanceof Polynomial)) throw invalidArgument(place, 'a Polynomial', typeName(other));
    if (other.field.words === this.field.words) return other.#words;
    if (other.field.words === 1) return other.lift().#words;
    throw invalidArgument(place, 'a polynomial over the base field', 'one over the extension: call lift() on this one');
  }
}

function repeatedPoint(points: readonly string[]): TritonError {
  const seen = new Set<string>();
  // V8 hashes a string of digits by its value, and any other with a random seed.
  const second = points.findIndex((point) => seen.size === seen.add(`(${point})`).size);
  return invalidArgument('points', 'distinct points', `the same at ${points.indexOf(points[second])} and ${second}`);
}
