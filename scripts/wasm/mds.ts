// Writes Tip5's linear layer as straight-line code on two lanes: 54 multiplications where the matrix has 256 entries.
// The layer acts on the low and the high limbs of the state apart, over the integers, in doubles that stay exact.
import { MDS_FIRST_COLUMN, ROUND_CONSTANTS, ROUNDS, STATE_WORDS } from '../../src/hash/tip5-constants.js';
import { reduce } from '../../src/math/field.js';
import { constant, range, StraightLine, table } from './source.js';

/** The bytes from one word of the state to the next. */
const WORD_BYTES = 64;

/**
 * A limb arrives as an integer in [0, LIMB_BOUND), under the exponent field INPUT_EXPONENT. So it is a double too, and
 * nothing needs converting: subtracting two as doubles cancels the leading bit, and adding two as integers gives the
 * same form with twice the exponent field.
 */
const LIMB_BOUND = 3 * 2 ** 32;
const INPUT_EXPONENT = 0x40;
/** The S-boxes add this to each word, which keeps its limbs from being negative. */
const INPUT_EXCESS = 2n ** 31n + 2n ** 64n;

/** Products are scaled so that 1 is the last place of a double with this exponent field. */
const OUTPUT_EXPONENT = 0x100;

/** This much of every entry is applied as a shift of the limbs' sum. What remains has small sums of either sign. */
const LOG2_MEAN_ENTRY = 15;

/** A double in the code: `weights` says which linear form of the 16 limbs it holds, in units of 2^(exponent − 1075). */
interface Value {
  readonly name: string;
  readonly weights: readonly number[];
  readonly exponent: number;
}

/** Limits of a linear form, in multiples of the finest fraction among its weights. */
function steps(weights: readonly number[]): number {
  let grain = 1;
  while (weights.some((weight) => !Number.isInteger(weight / grain))) grain /= 2;
  const total = (sign: number): number => weights.reduce((sum, weight) => sum + Math.max(0, sign * weight), 0);
  return (Math.max(total(1), total(-1)) * LIMB_BOUND) / grain;
}

const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

class LinearLayer {
  readonly code = new StraightLine();
  readonly factors: bigint[] = [];

  #define(expression: string, weights: number[], exponent: number): Value {
    if (steps(weights) > 2 ** 53) throw new Error(`${expression} may be rounded`);
    return { name: this.code.define(expression), weights, exponent };
  }

  add(a: Value, b: Value, sign: 1 | -1 = 1): Value {
    const weights = a.weights.map((weight, index) => weight + sign * b.weights[index]);
    return this.#define(`f64x2.${sign > 0 ? 'add' : 'sub'}(${a.name}, ${b.name})`, weights, a.exponent);
  }

  addAsIntegers(a: Value, b: Value): Value {
    const weights = a.weights.map((weight, index) => weight + b.weights[index]);
    return this.#define(`i64x2.add(${a.name}, ${b.name})`, weights, 2 * a.exponent);
  }

  /** Loads a constant: engines rebuild a vector literal from scalars at each use. */
  load(bits: bigint): string {
    this.factors.push(bits, bits);
    return this.code.define(`v128.load(MDS_FACTORS + ${8 * (this.factors.length - 2)})`);
  }

  /** Σ entry(i − j)·x[j] for each i. Karatsuba's step on a Toeplitz matrix takes three products of half the size. */
  toeplitz(x: Value[], entry: (diagonal: number) => number): Value[] {
    const half = x.length / 2;
    if (x.length <= 2) {
      const loaded = new Map<number, string>();
      const product = (value: Value, factor: number): Value => {
        if (!loaded.has(factor))
          loaded.set(factor, this.load(bitsOf(factor * 2 ** (OUTPUT_EXPONENT - value.exponent))));
        const weights = value.weights.map((weight) => weight * factor);
        return this.#define(`f64x2.mul(${value.name}, ${loaded.get(factor)})`, weights, OUTPUT_EXPONENT);
      };
      return x.map((_, i) => x.map((value, j) => product(value, entry(i - j))).reduce((a, b) => this.add(a, b)));
    }
    const [first, second] = [x.slice(0, half), x.slice(half)];
    const shared = this.toeplitz(
      first.map((value, i) => this.add(value, second[i])),
      entry,
    );
    const upper = this.toeplitz(second, (d) => entry(d - half) - entry(d)).map((v, i) => this.add(v, shared[i]));
    const lower = this.toeplitz(first, (d) => entry(d + half) - entry(d)).map((v, i) => this.add(v, shared[i]));
    return [...upper, ...lower];
  }

  /** X^2n − 1 = (X^n − 1)(X^n + 1), so a cyclic product is (u + v, u − v) for a cyclic u and a negacyclic v. */
  split(x: Value[], column: readonly number[]): { u: Value[]; v: Value[]; total: Value } {
    const half = x.length / 2;
    const pairs = range(half).map((i) => [this.addAsIntegers(x[i], x[i + half]), this.add(x[i], x[i + half], -1)]);
    const differences = pairs.map((pair) => pair[1]);
    const { product: u, total } = this.cyclic(
      pairs.map((pair) => pair[0]),
      range(half).map((i) => (column[i] + column[i + half]) / 2),
    );
    const v = this.toeplitz(differences, (d) => (column.at(d)! - column[d + half]) / 2);
    return { u, v, total };
  }

  cyclic(x: Value[], column: readonly number[]): { product: Value[]; total: Value } {
    if (x.length === 1) {
      const leadingBit = { ...x[0], name: this.load(BigInt(x[0].exponent) << 52n), weights: x[0].weights.map(() => 0) };
      return { product: this.toeplitz([this.add(x[0], leadingBit, -1)], () => column[0]), total: x[0] };
    }
    const { u, v, total } = this.split(x, column);
    return { product: ([1, -1] as const).flatMap((sign) => u.map((value, i) => this.add(value, v[i], sign))), total };
  }
}

/** Adding the double with these bits to a small enough value adds the value to the bits. */
const pivot = (exponent: number): bigint => (BigInt(exponent) << 52n) + 2n ** 51n;

/** For each round and limb, 16 pivots that carry the round constants, less all that the code adds on the way. */
function roundPivots(): bigint[] {
  const half = STATE_WORDS / 2;
  const excess = INPUT_EXCESS * BigInt(MDS_FIRST_COLUMN.reduce((sum, entry) => sum + entry));
  const withPivot = (value: bigint, exponent: number, limb: number): bigint => {
    const rest = reduce(value - pivot(exponent) * (1n + 2n ** 32n));
    return pivot(exponent) + BigInt.asUintN(32, rest >> BigInt(32 * limb));
  };
  return range(2 * ROUNDS).flatMap((index) => {
    const constants = ROUND_CONSTANTS.slice(STATE_WORDS * (index >> 1));
    return range(STATE_WORDS).flatMap((word) => {
      const bits =
        word < half
          ? withPivot(constants[word] - excess, OUTPUT_EXPONENT, index & 1)
          : withPivot(constants[word - half] - constants[word], OUTPUT_EXPONENT - 1, index & 1);
      return [bits, bits];
    });
  });
}

/** The source of `wasm/generated/mds.ts`. */
export function mdsSource(): string {
  const layer = new LinearLayer();
  const { code } = layer;
  const half = STATE_WORDS / 2;
  const limbs: Value[] = [];
  for (const word of range(half).flatMap((i) => [i, i + half])) {
    const weights = range(STATE_WORDS).map((index) => Number(index === word));
    limbs[word] = { name: code.define(`v128.load(limbs, ${word * WORD_BYTES})`), weights, exponent: INPUT_EXPONENT };
  }
  const { u, v, total } = layer.split(
    limbs,
    MDS_FIRST_COLUMN.map((entry) => entry - 2 ** LOG2_MEAN_ENTRY),
  );
  // The shift drops the exponent field.
  const mean = code.define(`i64x2.shl(${total.name}, ${LOG2_MEAN_ENTRY})`);
  const toInteger = (value: Value, word: number): string => {
    if (steps(value.weights) > 2 ** 51 - 2 ** 32) throw new Error(`${value.name} may change the pivot's exponent`);
    return `f64x2.add(${value.name}, v128.load(pivots, ${16 * word}))`;
  };
  for (const word of range(half)) {
    const sum = code.define(`i64x2.add(${toInteger(layer.add(u[word], v[word]), word)}, ${mean})`);
    code.state(`v128.store(limbs, ${sum}, ${word * WORD_BYTES})`);
    // u − v = (u + v) − 2v, and the pivot of half the size counts v twice.
    code.state(
      `v128.store(limbs, i64x2.sub(${sum}, ${toInteger(v[word], word + half)}), ${(word + half) * WORD_BYTES})`,
    );
  }
  return [
    constant('WORD_BYTES', 'usize', WORD_BYTES),
    constant('INPUT_EXPONENT', 'u64', INPUT_EXPONENT),
    table('MDS_FACTORS', 'u64', layer.factors),
    table('ROUND_PIVOTS', 'u64', roundPivots()),
    code.toFunction('mixLimbs(limbs: usize, pivots: usize)'),
  ].join('\n');
}
