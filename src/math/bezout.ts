import type { Steps } from '../steps.js';
import { invertEach, multiplyEach } from './packed/vector.js';
import { nextPowerOfTwo } from './integers.js';
import { packedBase } from './packed/field.js';
import { derivative, multiply, negateEach } from './packed/polynomial.js';
import { ProductTree } from './packed/product-tree.js';
import { resized, wipe } from './packed/words.js';

export interface BezoutCoefficients {
  readonly a: BigUint64Array;
  readonly b: BigUint64Array;
}

/**
 * The polynomials with a·Z + b·Z′ = 1, for the zerofier Z of distinct roots. Each has one coefficient for each root, the
 * constant one first. The RAM table lists them from the highest down, a as polynomial 0 and b as polynomial 1.
 *
 * Finding b from its values 1/Z′(r), on one product tree and with no Euclidean algorithm, is the method of the crate
 * `triton-vm` (`table/ram.rs`).
 */
export function* bezoutCoefficients(roots: BigUint64Array): Steps<BezoutCoefficients> {
  if (roots.length === 0) return { a: new BigUint64Array(0), b: new BigUint64Array(0) };

  const tree = yield* ProductTree.build(packedBase, roots);
  const zerofier = tree.zerofier();
  const slope = derivative(packedBase, zerofier);

  // In a root r the identity reads b(r) = 1/Z′(r), and Lagrange's formula divides by Z′(r) once more.
  const series = tree.series(slope);
  const slopes = yield* tree.valuesOf(series);
  const weights = slopes.slice();
  multiplyEach(weights, slopes);
  invertEach(weights);
  const combination = yield* tree.combine(weights);
  const b = combination.slice();
  tree.wipe();

  // −a is the polynomial part of b·Z′/Z, which the terms of Z′/Z from x^−n up determine.
  const product = multiply(packedBase, b, series);
  const a = resized(product.subarray(roots.length), roots.length);
  negateEach(a);
  wipe(zerofier, slope, series, slopes, weights, combination, product);
  return { a, b };
}

/** A bound on the arrays that `bezoutCoefficients` holds at one time, for this many roots. */
export function bezoutBytes(roots: number): number {
  const size = nextPowerOfTwo(roots);
  // Each level of the tree covers the roots, and the padding of all levels is below 4·size. Scratch takes 3·size, and
  // a division its operands and two transforms of twice the size.
  return 8 * ((Math.log2(size) + 1) * roots + 20 * size);
}
