// Polynomials as packed coefficients, the constant one first. Arguments are left alone, and working copies are zeroed.
import { multiplyEach, scaleEach, subtractEach } from './vector.js';
import { P } from '../field.js';
import { nextPowerOfTwo } from '../integers.js';
import type { PackedField } from './field.js';
import { halvesOf, resized, reversed, wipe } from './words.js';

/** a·b modulo x^size − 1, for factors of at most `size` coefficients. */
function cyclicProduct(field: PackedField, a: BigUint64Array, b: BigUint64Array, size: number): BigUint64Array {
  const product = resized(a, size * field.words);
  field.ntt(product, size);
  const other = resized(a === b ? product : b, size * field.words);
  if (a !== b) field.ntt(other, size);
  field.multiplyEach(product, other);
  field.inverseNtt(product, size);
  wipe(other);
  return product;
}

export function multiply(field: PackedField, a: BigUint64Array, b: BigUint64Array): BigUint64Array {
  if (a.length === 0 || b.length === 0) return new BigUint64Array(0);
  const length = a.length + b.length - field.words;
  const size = nextPowerOfTwo(length / field.words);
  const halfWords = (size / 2) * field.words;
  const excess = length - halfWords;
  if (excess > halfWords / 4 || Math.max(a.length, b.length) > halfWords) {
    return cyclicProduct(field, a, b, size).subarray(0, length);
  }

  // Just above a power of two, half the size will do. The top coefficients wrap onto the lowest, which a short
  // product gives on their own.
  const wrapped = cyclicProduct(field, a, b, size / 2);
  const low = multiply(field, a.subarray(0, excess), b.subarray(0, excess));
  const product = resized(wrapped, length);
  product.copyWithin(halfWords, 0, excess).set(low.subarray(0, excess));
  subtractEach(product.subarray(halfWords), low.subarray(0, excess));
  wipe(wrapped, low);
  return product;
}

/** The first `count` coefficients of the power series 1/f, for f(0) ≠ 0, by Newton's iteration. */
export function inverseSeries(field: PackedField, f: BigUint64Array, count: number): BigUint64Array {
  const { words } = field;
  const inverse = new BigUint64Array(count * words);
  const extendTo = (wanted: number): void => {
    if (wanted === 1) {
      inverse.set(f.subarray(0, words));
      return field.invertEach(inverse.subarray(0, words));
    }
    const known = Math.ceil(wanted / 2);
    extendTo(known);
    // With f·g = 1 + x^known·e, the next coefficients are those of −g·e. What wraps around lands below x^known.
    const size = nextPowerOfTwo(wanted);
    const g = inverse.subarray(0, known * words);
    const error = cyclicProduct(field, f.subarray(0, wanted * words), g, size);
    const next = cyclicProduct(field, error.subarray(known * words, wanted * words), g, size);
    subtractEach(inverse.subarray(known * words, wanted * words), next.subarray(0, (wanted - known) * words));
    wipe(error, next);
  };
  if (count > 0) extendTo(count);
  return inverse;
}

/** The quotient of a division with remainder. The divisor's last coefficient is not zero. */
export function quotient(field: PackedField, dividend: BigUint64Array, divisor: BigUint64Array): BigUint64Array {
  const { words } = field;
  const length = dividend.length - divisor.length + words;
  if (length <= 0) return new BigUint64Array(0);
  // Read from the top down, both are power series, and the quotient is the start of their ratio.
  const numerator = reversed(dividend.subarray(-length), words);
  const denominator = reversed(divisor.subarray(-length), words);
  const inverse = inverseSeries(field, denominator, length / words);
  const ratio = multiply(field, numerator, inverse);
  const result = reversed(ratio.subarray(0, length), words);
  wipe(numerator, denominator, inverse, ratio);
  return result;
}

export function derivative(field: PackedField, f: BigUint64Array): BigUint64Array {
  const result = f.slice(field.words);
  const exponents = new BigUint64Array(result.length);
  const halves = halvesOf(exponents);
  for (let word = 0; word < exponents.length; word++) halves[2 * word] = Math.floor(word / field.words) + 1;
  multiplyEach(result, exponents);
  return result;
}

export function negateEach(words: BigUint64Array): void {
  scaleEach(words, P - 1n);
}
