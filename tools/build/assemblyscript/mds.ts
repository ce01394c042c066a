// Writes Tip5's linear layer as straight-line code on two lanes: 54 multiplications where the matrix has 256 entries.
// The layer acts on the low and the high limbs of the state apart, over the integers, in doubles that stay exact.
import { MDS_FIRST_COLUMN, ROUND_CONSTANTS, ROUNDS, STATE_WORDS } from '../../../src/hash/tip5-constants.js';
import { reduce } from '../../../src/math/field.js';
import { constant, range, StraightLine, table, term, type Term } from './source.js';

/** The bytes from one word of the state to the next. */
const WORD_BYTES = 64;

/**
 * A limb arrives as an integer in [0, LIMB_BOUND), under the exponent field INPUT_EXPONENT. So it is a double too, and
 * nothing needs converting: subtracting two as doubles cancels the leading bit, and adding two as integers gives the
 * same form with twice the exponent field.
 */
const LIMB_BOUND = 3 * 2 ** 32;
const INPUT_EXPONENT = 0x40;
/** The S-boxes add 2^31 to a word's low limb and 2^32 to its high limb, which keeps both from being negative. */
const INPUT_EXCESS = 2n ** 31n + 2n ** 64n;

/** Products are scaled so that 1 is the last place of a double with this exponent field. */
const OUTPUT_EXPONENT = 0x100;

/** This much of every entry is applied as a shift of the limbs' sum. What remains has small sums of either sign. */
const LOG2_MEAN_ENTRY = 15;

/** A double in the code: `weights` says which linear form of the 16 limbs it holds, in units of 2^(exponent − 1075). */
interface Value {
  readonly term: Term;
  readonly weights: readonly number[];
  readonly exponent: number;
}

/** The largest size of a linear form, in multiples of the finest fraction among its weights. */
function steps(weights: readonly number[]): number {
  let grain = 1;
  while (weights.some((weight) => !Number.isInteger(weight / grain))) grain /= 2;
  const total = (sign: number): number => weights.reduce((sum, weight) => sum + Math.max(0, sign * weight), 0);
  return (Math.max(total(1), total(-1)) * LIMB_BOUND) / grain;
}

const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

function exact(value: Value): Value {
  if (steps(value.weights) > 2 ** 53) throw new Error('The linear layer may round');
  return value;
}

function add(a: Value, b: Value, sign: 1 | -1 = 1): Value {
  const weights = a.weights.map((weight, index) => weight + sign * b.weights[index]);
  return exact({ term: term(sign > 0 ? 'f64x2.add' : 'f64x2.sub', a.term, b.term), weights, exponent: a.exponent });
}

const subtract = (a: Value, b: Value): Value => add(a, b, -1);

function addAsIntegers(a: Value, b: Value): Value {
  return { ...add(a, b), term: term('i64x2.add', a.term, b.term), exponent: 2 * a.exponent };
}

/** X^2n − 1 = (X^n − 1)(X^n + 1), so a cyclic product is (u + v, u − v) for a cyclic u and a negacyclic v. */
function splitColumn(column: readonly number[]): { cyclic: number[]; negacyclic: (diagonal: number) => number } {
  const half = column.length / 2;
  return {
    cyclic: range(half).map((i) => (column[i] + column[i + half]) / 2),
    negacyclic: (diagonal) => (column.at(diagonal)! - column[diagonal + half]) / 2,
  };
}

/** Writes the parts of the layer, and collects the constants and the scratch memory that they need. */
class LinearLayer {
  readonly code = new StraightLine();
  /** V8 builds a vector literal from scalars, in three instructions, so constants are loaded. */
  readonly constants: bigint[] = [];
  parkedBytes = 0;

  #constant(bits: bigint): Term {
    this.constants.push(bits, bits);
    return term('v128.load', 'MDS_CONSTANTS', 8 * (this.constants.length - 2));
  }

  /** Computes a value now, and keeps it in memory until it is needed. */
  park(value: Value): Value {
    this.parkedBytes += 16;
    return { ...value, term: this.code.store('PARKED', this.parkedBytes - 16, value.term) };
  }

  /** Σ entry(i − j)·x[j] for each i. Karatsuba's step on a Toeplitz matrix takes three products of half the size. */
  toeplitz(x: Value[], entry: (diagonal: number) => number): Value[] {
    const half = x.length / 2;
    if (x.length <= 2) {
      const scale = 2 ** (OUTPUT_EXPONENT - x[0].exponent);
      const factors = range(2 * x.length - 1).map((i) => this.#constant(bitsOf(entry(i + 1 - x.length) * scale)));
      const product = (i: number, j: number): Value =>
        exact({
          term: term('f64x2.mul', x[j].term, factors[i - j + x.length - 1]),
          weights: x[j].weights.map((weight) => weight * entry(i - j)),
          exponent: OUTPUT_EXPONENT,
        });
      return x.map((_, i) => x.map((_, j) => product(i, j)).reduce((a, b) => add(a, b)));
    }
    const [first, second] = [x.slice(0, half), x.slice(half)];
    let shared = this.toeplitz(
      first.map((value, i) => add(value, second[i])),
      entry,
    );
    if (half > 2) {
      shared = shared.map((value) => this.park(value));
      this.code.dropLoads();
    }
    const upper = this.toeplitz(second, (diagonal) => entry(diagonal - half) - entry(diagonal));
    const lower = this.toeplitz(first, (diagonal) => entry(diagonal + half) - entry(diagonal));
    return [upper, lower].flatMap((part) => part.map((value, i) => add(value, shared[i])));
  }

  /** The cyclic product of x with `column`, and the sum of x. */
  cyclic(x: Value[], column: readonly number[]): { product: Value[]; total: Term } {
    if (x.length === 1) {
      const sum = { ...x[0], term: term('f64x2.sub', x[0].term, this.#constant(BigInt(x[0].exponent) << 52n)) };
      return { product: this.toeplitz([sum], () => column[0]), total: x[0].term };
    }
    const half = x.length / 2;
    const { cyclic, negacyclic } = splitColumn(column);
    const { product: u, total } = this.cyclic(
      range(half).map((i) => addAsIntegers(x[i], x[i + half])),
      cyclic,
    );
    const v = this.toeplitz(
      range(half).map((i) => subtract(x[i], x[i + half])),
      negacyclic,
    );
    return { product: this.join(u, v), total };
  }

  /** Each u + v, then each u − v. Two values stay in registers; more are parked. */
  join(u: Value[], v: Value[]): Value[] {
    const keep = (value: Value): Value => (u.length > 1 ? this.park(value) : value);
    const product: Value[] = [];
    u.forEach((value, i) => {
      product[i] = keep(add(value, v[i]));
      product[i + u.length] = keep(subtract(value, v[i]));
    });
    return product;
  }
}

/** Adding the double with these bits to a small enough value adds the value to the bits. */
const pivot = (exponent: number): bigint => (BigInt(exponent) << 52n) + 2n ** 51n;

/**
 * For each round and limb, 16 pivots that carry the round constants, less all that the code adds on the way. A word of
 * the upper half is made by subtracting from its partner in the lower half, so its pivot carries their difference.
 */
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

/** The source of `assemblyscript/generated/mds.ts`. */
export function mdsSource(): string {
  const layer = new LinearLayer();
  const { code } = layer;
  const half = STATE_WORDS / 2;
  const limbs = range(STATE_WORDS).map((word): Value => ({
    term: term('v128.load', 'limbs', word * WORD_BYTES),
    weights: range(STATE_WORDS).map((index) => Number(index === word)),
    exponent: INPUT_EXPONENT,
  }));
  // The first two splits, four limbs at a time.
  const [byEight, byFour, sums]: Value[][] = [[], [], []];
  for (const i of range(4)) {
    const [even, odd] = [i, i + 4].map((j) => {
      byEight[j] = layer.park(subtract(limbs[j], limbs[j + half]));
      return addAsIntegers(limbs[j], limbs[j + half]);
    });
    byFour[i] = layer.park(subtract(even, odd));
    sums[i] = addAsIntegers(even, odd);
  }
  const outer = splitColumn(MDS_FIRST_COLUMN.map((entry) => entry - 2 ** LOG2_MEAN_ENTRY));
  const inner = splitColumn(outer.cyclic);
  const { product, total } = layer.cyclic(sums, inner.cyclic);
  const u = layer.join(product, layer.toeplitz(byFour, inner.negacyclic));
  const v = layer.toeplitz(byEight, outer.negacyclic);

  // The shift drops the exponent field.
  const mean = term('i64x2.shl', total, LOG2_MEAN_ENTRY);
  const toInteger = (value: Value, word: number): Term => {
    if (steps(value.weights) > 2 ** 51 - 2 ** 32) throw new Error("The linear layer may change a pivot's exponent");
    return term('f64x2.add', value.term, term('v128.load', 'pivots', 16 * word));
  };
  for (const word of range(half)) {
    const sum = term('i64x2.add', toInteger(add(v[word], u[word]), word), mean);
    code.store('limbs', word * WORD_BYTES, sum);
    // u − v = (u + v) − 2v, and the pivot of half the size counts v twice.
    code.store('limbs', (word + half) * WORD_BYTES, term('i64x2.sub', sum, toInteger(v[word], word + half)));
  }
  return [
    constant('WORD_BYTES', 'usize', WORD_BYTES),
    constant('INPUT_EXPONENT', 'u64', INPUT_EXPONENT),
    table('MDS_CONSTANTS', 'u64', layer.constants),
    `const PARKED: usize = memory.data(${layer.parkedBytes}, 16);`,
    table('ROUND_PIVOTS', 'u64', roundPivots()),
    code.toFunction('mixLimbs(limbs: usize, pivots: usize)'),
  ].join('\n');
}
