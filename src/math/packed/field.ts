import { inverseNtt, invertEach, multiplyEach, ntt } from './vector.js';

/**
 * A field's arithmetic on arrays in which each element takes `words` adjacent words. All of it works in place. Sums and
 * multiples by a base-field element act word by word, and so are the same for every field.
 */
export interface PackedField {
  readonly words: number;
  /** Evaluates each block of `size` coefficients on the subgroup of that order. */
  ntt(elements: BigUint64Array, size: number): void;
  inverseNtt(elements: BigUint64Array, size: number): void;
  multiplyEach(target: BigUint64Array, other: BigUint64Array): void;
  /** Zero stays zero. */
  invertEach(elements: BigUint64Array): void;
}

export const packedBase: PackedField = { words: 1, ntt, inverseNtt, multiplyEach, invertEach };
