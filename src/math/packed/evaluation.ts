// Between the coefficients of packed polynomials and their values.
import { complete } from '../../steps.js';
import { addEach } from './vector.js';
import { base, type Felt } from '../field.js';
import { nextPowerOfTwo } from '../integers.js';
import type { PackedField } from './field.js';
import { derivative } from './polynomial.js';
import { ProductTree } from './product-tree.js';
import { multiple, repeated, scaled } from './ring.js';
import { resized } from './words.js';

/** Up to this many coefficients or points, quadratic work costs less than a tree. */
const DIRECT_COUNT = 32;

/** f modulo x^size − c, for a power of two `size`. */
function folded(field: PackedField, f: BigUint64Array, size: number, c: BigUint64Array): BigUint64Array {
  const words = size * field.words;
  if (f.length <= words) return resized(f, words);
  const rest = folded(field, f, 2 * size, multiple(field, c, c));
  addEach(rest.subarray(0, words), multiple(field, rest.subarray(words), c));
  return rest.subarray(0, words);
}

export function evaluateAt(field: PackedField, f: BigUint64Array, points: BigUint64Array): BigUint64Array {
  const { words } = field;
  const values = new BigUint64Array(points.length);
  if (f.length <= Math.min(points.length, DIRECT_COUNT * words)) {
    for (let end = f.length; end > 0; end -= words) {
      field.multiplyEach(values, points);
      addEach(values, repeated(f.subarray(end - words, end), points.length / words));
    }
  } else if (points.length <= DIRECT_COUNT * words) {
    for (let at = 0; at < points.length; at += words) {
      values.set(folded(field, f, 1, points.subarray(at, at + words)), at);
    }
  } else {
    // A tree taller than the polynomial is long would add levels and save nothing.
    const batch = Math.max(nextPowerOfTwo(f.length / words), DIRECT_COUNT ** 2) * words;
    for (let at = 0; at < points.length; at += batch) {
      const tree = complete(ProductTree.build(field, points.subarray(at, at + batch)));
      values.set(complete(tree.evaluate(f)), at);
    }
  }
  return values;
}

/** The polynomial through each list of values, or undefined if a point occurs twice. */
export function interpolateAt(
  field: PackedField,
  points: BigUint64Array,
  valueLists: readonly BigUint64Array[],
): BigUint64Array[] | undefined {
  const tree = complete(ProductTree.build(field, points));
  const slopes = complete(tree.evaluate(derivative(field, tree.zerofier())));
  for (let at = 0; at < slopes.length; at += field.words) {
    if (slopes[at] === 0n && slopes.subarray(at, at + field.words).every((word) => word === 0n)) return undefined;
  }
  field.invertEach(slopes);
  return valueLists.map((values) => {
    const weights = values.slice();
    field.multiplyEach(weights, slopes);
    return complete(tree.combine(weights));
  });
}

function element(field: PackedField, value: Felt): BigUint64Array {
  return resized(BigUint64Array.of(value), field.words);
}

/** The values at offset·ω^i, for ω of the order `size`. The polynomial may be of any length. */
export function evaluateOnCoset(field: PackedField, f: BigUint64Array, size: number, offset: Felt): BigUint64Array {
  const values = folded(field, scaled(field, f, element(field, offset)), size, element(field, 1n));
  field.ntt(values, size);
  return values;
}

export function interpolateOnCoset(field: PackedField, values: BigUint64Array, offset: Felt): BigUint64Array {
  const coefficients = values.slice();
  field.inverseNtt(coefficients, values.length / field.words);
  return scaled(field, coefficients, element(field, base.inverse(offset)));
}
