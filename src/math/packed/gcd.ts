// Euclid's algorithm on trimmed polynomials, in O(n·log² n) by the half-gcd method of Thull and Yap.
import type { PackedField } from './field.js';
import { multiply } from './polynomial.js';
import { add, divide, multiple, subtract } from './ring.js';
import { resized } from './words.js';

type Pair = readonly [BigUint64Array, BigUint64Array];

/** Takes a pair to a later pair of its remainder sequence. It is held by columns, the images of (1, 0) and (0, 1). */
type Transition = readonly [Pair, Pair];

/** Below this degree, single steps cost less than the products of matrices. */
const RECURSION_DEGREE = 64;

class Euclid {
  readonly #field: PackedField;

  constructor(field: PackedField) {
    this.#field = field;
  }

  /** The transition that leads to (gcd, 0), and that gcd. */
  run(start: Pair): { transition: Transition; gcd: BigUint64Array } {
    let [pair, transition] = [start, this.#none()];
    while (pair[1].length > 0) {
      [pair, transition] = this.#step(pair, transition);
      const half = this.#halve(pair);
      [pair, transition] = [this.#apply(half, pair), this.#compose(half, transition)];
    }
    return { transition, gcd: pair[0] };
  }

  /** For deg a > deg b: the transition to the first remainder of a degree below half of deg a. */
  #halve(start: Pair): Transition {
    const degree = this.#degree(start[0]);
    const half = Math.ceil(degree / 2);
    const isDone = (pair: Pair): boolean => this.#degree(pair[1]) < half;
    let [pair, transition] = [start, this.#none()];
    if (degree < RECURSION_DEGREE || isDone(pair)) {
      while (!isDone(pair)) [pair, transition] = this.#step(pair, transition);
      return transition;
    }
    // The first quotients depend on the top coefficients alone.
    transition = this.#halve(this.#top(pair, half));
    pair = this.#apply(transition, pair);
    if (isDone(pair)) return transition;
    [pair, transition] = this.#step(pair, transition);
    if (isDone(pair)) return transition;
    return this.#compose(this.#halve(this.#top(pair, 2 * half - this.#degree(pair[0]))), transition);
  }

  #step([a, b]: Pair, transition: Transition): [Pair, Transition] {
    const field = this.#field;
    const { quotient, remainder } = divide(field, a, b);
    const advance = ([x, y]: Pair): Pair => [y, subtract(field, x, multiply(field, quotient, y))];
    return [
      [b, remainder],
      [advance(transition[0]), advance(transition[1])],
    ];
  }

  #apply([left, right]: Transition, [a, b]: Pair): Pair {
    const field = this.#field;
    const row = (index: 0 | 1): BigUint64Array =>
      add(field, multiply(field, left[index], a), multiply(field, right[index], b));
    return [row(0), row(1)];
  }

  #compose(later: Transition, earlier: Transition): Transition {
    return [this.#apply(later, earlier[0]), this.#apply(later, earlier[1])];
  }

  #none(): Transition {
    const [zero, one] = [new BigUint64Array(0), resized(BigUint64Array.of(1n), this.#field.words)];
    return [
      [one, zero],
      [zero, one],
    ];
  }

  #top([a, b]: Pair, dropped: number): Pair {
    return [a.subarray(dropped * this.#field.words), b.subarray(dropped * this.#field.words)];
  }

  #degree(f: BigUint64Array): number {
    return f.length / this.#field.words - 1;
  }
}

/** gcd = a·f + b·g, with a monic gcd and the cofactors of least degree. For two zeros it gives 0, 1 and 0. */
export function extendedGcd(
  field: PackedField,
  f: BigUint64Array,
  g: BigUint64Array,
): Record<'gcd' | 'a' | 'b', BigUint64Array> {
  const { transition, gcd } = new Euclid(field).run([f, g]);
  const [[a], [b]] = transition;
  if (gcd.length === 0) return { gcd, a, b };
  const factor = gcd.slice(-field.words);
  field.invertEach(factor);
  return { gcd: multiple(field, gcd, factor), a: multiple(field, a, factor), b: multiple(field, b, factor) };
}
