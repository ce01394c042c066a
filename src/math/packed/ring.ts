// Sums, multiples and division of packed polynomials. Where a result is trimmed, its last coefficient is not zero.
import { addEach, scaleEach, subtractEach } from './vector.js';
import type { PackedField } from './field.js';
import { multiply, quotient } from './polynomial.js';
import { copyRuns, resized } from './words.js';

/** A view without the zero coefficients at the top. */
export function trimmed(field: PackedField, f: BigUint64Array): BigUint64Array {
  let length = f.length;
  while (length > 0 && f[length - 1] === 0n) length--;
  return f.subarray(0, Math.ceil(length / field.words) * field.words);
}

/** Trimmed. */
export function add(field: PackedField, a: BigUint64Array, b: BigUint64Array): BigUint64Array {
  const sum = resized(a, Math.max(a.length, b.length));
  addEach(sum.subarray(0, b.length), b);
  return trimmed(field, sum);
}

/** Trimmed. */
export function subtract(field: PackedField, a: BigUint64Array, b: BigUint64Array): BigUint64Array {
  const difference = resized(a, Math.max(a.length, b.length));
  subtractEach(difference.subarray(0, b.length), b);
  return trimmed(field, difference);
}

/** One element, `count` times. */
export function repeated(element: BigUint64Array, count: number): BigUint64Array {
  const words = new BigUint64Array(count * element.length);
  copyRuns(count, element.length, { words: element, step: 0 }, { words });
  return words;
}

/** Each element of `elements`, times the one element `factor`. */
export function multiple(field: PackedField, elements: BigUint64Array, factor: BigUint64Array): BigUint64Array {
  const product = elements.slice();
  const inBaseField = factor.subarray(1).every((word) => word === 0n);
  if (inBaseField) scaleEach(product, factor[0]);
  else field.multiplyEach(product, repeated(factor, elements.length / field.words));
  return product;
}

/** f(ratio·x): coefficient i is multiplied by ratio^i. */
export function scaled(field: PackedField, f: BigUint64Array, ratio: BigUint64Array): BigUint64Array {
  const powers = resized(BigUint64Array.of(1n), f.length);
  for (let known = field.words, step = ratio; known < f.length; known *= 2, step = multiple(field, step, step)) {
    powers.set(multiple(field, powers.subarray(0, Math.min(known, f.length - known)), step), known);
  }
  field.multiplyEach(powers, f);
  return powers;
}

export interface Division {
  readonly quotient: BigUint64Array;
  /** Trimmed. */
  readonly remainder: BigUint64Array;
}

/** The divisor is trimmed and not zero. */
export function divide(field: PackedField, dividend: BigUint64Array, divisor: BigUint64Array): Division {
  const q = quotient(field, dividend, divisor);
  // The remainder is shorter than the divisor, so higher coefficients play no part in it.
  const low = (f: BigUint64Array): BigUint64Array => f.subarray(0, divisor.length - field.words);
  return { quotient: q, remainder: subtract(field, low(dividend), low(multiply(field, low(q), low(divisor)))) };
}
