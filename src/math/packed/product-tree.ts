import type { Steps } from '../../steps.js';
import { addEach, subtractEach } from './vector.js';
import { nextPowerOfTwo } from '../integers.js';
import type { PackedField } from './field.js';
import { quotient } from './polynomial.js';
import { copyRuns, resized, wipe } from './words.js';

/** The children of some nodes: 0 for the left ones, 1 for the right. */
type Side = 0 | 1;

/**
 * The products of x − r over aligned runs of 1, 2, 4, … points r, and the O(n·log² n) algorithms on them. Each step
 * works on a whole level, so that small nodes cost no call of their own.
 *
 * A level holds its nodes back to back, without their leading 1. Zeros past its end thus read as nodes x^degree: the
 * points are padded with zeros as far as a level needs, and the powers of x that this brings in are dropped at the root.
 */
export class ProductTree {
  readonly #field: PackedField;
  readonly #count: number;
  /** The degree of the root. */
  readonly #size: number;
  readonly #levels: BigUint64Array[] = [];
  readonly #scratch: readonly BigUint64Array[];

  static *build(field: PackedField, points: BigUint64Array): Steps<ProductTree> {
    const tree = new ProductTree(field, points.length / field.words);
    yield* tree.#multiplyUp(points);
    return tree;
  }

  private constructor(field: PackedField, count: number) {
    this.#field = field;
    this.#count = count;
    this.#size = nextPowerOfTwo(this.#count);
    this.#scratch = Array.from({ length: 3 }, () => new BigUint64Array(this.#size * field.words));
  }

  *#multiplyUp(points: BigUint64Array): Steps<void> {
    const field = this.#field;
    let level = new BigUint64Array(this.#wordsOfLevel(2));
    subtractEach(level.subarray(0, points.length), points);
    for (let degree = 2; degree <= this.#size; degree *= 2) {
      this.#levels.push(level);
      level = new BigUint64Array(this.#wordsOfLevel(2 * degree));
      const [other] = this.#scratchFor(degree);
      const product = this.#childValues(degree, 0, level.subarray(0, other.length));
      field.multiplyEach(product, this.#childValues(degree, 1, other));
      field.inverseNtt(product, degree);
      // The leading 1 has wrapped around onto the constant coefficient.
      subtractEach(product, this.#setOnes(other.fill(0n), degree, 0));
      yield;
    }
    this.#levels.push(level);
  }

  /** The monic polynomial whose roots are the points. */
  zerofier(): BigUint64Array {
    const { words } = this.#field;
    const root = this.#levels.at(-1)!.subarray((this.#size - this.#count) * words, this.#size * words);
    const zerofier = resized(root, root.length + words);
    zerofier[root.length] = 1n;
    return zerofier;
  }

  /** The terms x^−n … x^−1 of f/Z, for the zerofier Z of the n points. Any after those are f/Z's polynomial part. */
  series(f: BigUint64Array): BigUint64Array {
    const field = this.#field;
    const shifted = new BigUint64Array(this.#count * field.words + f.length);
    shifted.set(f, this.#count * field.words);
    const zerofier = this.zerofier();
    const terms = quotient(field, shifted, zerofier);
    wipe(shifted, zerofier);
    return terms;
  }

  /** The values of f in the points. */
  *evaluate(f: BigUint64Array): Steps<BigUint64Array> {
    const series = this.series(f);
    const values = yield* this.valuesOf(series);
    wipe(series);
    return values;
  }

  /**
   * The values of f, from its `series`, by Bernstein's scaled remainders. A node Z of degree d holds the terms x^−d … x^−1
   * of f/Z, from which a product with one child gives those of the other. At a leaf x − r, that term is f(r)/x.
   */
  *valuesOf(series: BigUint64Array): Steps<BigUint64Array> {
    const field = this.#field;
    const terms = resized(series, this.#size * field.words);
    for (let degree = this.#size; degree >= 2; degree /= 2) {
      yield;
      const [parents, product] = this.#scratchFor(degree);
      parents.set(terms.subarray(0, parents.length));
      field.ntt(parents, degree);
      const half = (degree / 2) * field.words;
      for (const side of [0, 1] as const) {
        field.multiplyEach(this.#childValues(degree, side === 0 ? 1 : 0, product), parents);
        field.inverseNtt(product, degree);
        const upperHalves = { words: product, first: half, step: 2 * half };
        copyRuns(product.length / (2 * half), half, upperHalves, { words: terms, first: side * half, step: 2 * half });
      }
    }
    return terms.fill(0n, this.#count * field.words).subarray(0, this.#count * field.words);
  }

  /** Σ weight·Z/(x − r) over the points r, for their zerofier Z. It takes the value weight·Z′(r) in r. */
  *combine(weights: BigUint64Array): Steps<BigUint64Array> {
    const field = this.#field;
    const sums = resized(weights, this.#size * field.words);
    for (let degree = 2; degree <= this.#size; degree *= 2) {
      const [left, right, sibling] = this.#scratchFor(degree);
      field.ntt(this.#spread(sums, degree, 0, left), degree);
      field.multiplyEach(left, this.#childValues(degree, 1, sibling));
      field.ntt(this.#spread(sums, degree, 1, right), degree);
      field.multiplyEach(right, this.#childValues(degree, 0, sibling));
      addEach(left, right);
      field.inverseNtt(left, degree);
      sums.set(left);
      yield;
    }
    return sums.subarray((this.#size - this.#count) * field.words);
  }

  wipe(): void {
    wipe(...this.#levels, ...this.#scratch);
  }

  /** The words of enough nodes of this degree to cover the points. */
  #wordsOfLevel(degree: number): number {
    return Math.ceil(this.#count / degree) * degree * this.#field.words;
  }

  #scratchFor(degree: number): BigUint64Array[] {
    return this.#scratch.map((words) => words.subarray(0, this.#wordsOfLevel(degree)));
  }

  /** Gives each block of `target` the left or right half of the same block of `source`, followed by zeros. */
  #spread(source: BigUint64Array, degree: number, side: Side, target: BigUint64Array): BigUint64Array {
    const half = (degree / 2) * this.#field.words;
    const halves = { words: source, first: side * half, step: 2 * half };
    copyRuns(target.length / (2 * half), half, halves, { words: target.fill(0n), step: 2 * half });
    return target;
  }

  #setOnes(target: BigUint64Array, degree: number, position: number): BigUint64Array {
    const { words } = this.#field;
    const one = { words: BigUint64Array.of(1n), step: 0 };
    copyRuns(target.length / (degree * words), 1, one, {
      words: target,
      first: position * words,
      step: degree * words,
    });
    return target;
  }

  /** For each node of this degree, the values of one child on the subgroup of that order. */
  #childValues(degree: number, side: Side, target: BigUint64Array): BigUint64Array {
    const children = this.#levels[30 - Math.clz32(degree)];
    this.#field.ntt(this.#setOnes(this.#spread(children, degree, side, target), degree, degree / 2), degree);
    return target;
  }
}
