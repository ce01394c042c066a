import { base, P, power, reduce, type Felt, type Field } from './field.js';

/** c0 + c1·x + c2·x², modulo x³ − x + 1. */
export type XFelt = readonly [Felt, Felt, Felt];

export const extension: Field<XFelt> = {
  words: 3,
  zero: [0n, 0n, 0n],
  one: [1n, 0n, 0n],
  add: (a, b) => [base.add(a[0], b[0]), base.add(a[1], b[1]), base.add(a[2], b[2])],
  sub: (a, b) => [base.sub(a[0], b[0]), base.sub(a[1], b[1]), base.sub(a[2], b[2])],
  neg: (a) => [base.neg(a[0]), base.neg(a[1]), base.neg(a[2])],
  mul(a, b) {
    // x³ = x − 1 and x⁴ = x² − x.
    const x3 = a[1] * b[2] + a[2] * b[1];
    const x4 = a[2] * b[2];
    return [
      reduce(a[0] * b[0] - x3),
      reduce(a[0] * b[1] + a[1] * b[0] + x3 - x4),
      (a[0] * b[2] + a[1] * b[1] + a[2] * b[0] + x4) % P,
    ];
  },
  scale: (a, factor) => [(a[0] * factor) % P, (a[1] * factor) % P, (a[2] * factor) % P],
  inverse([a, b, c]) {
    // Cramer's rule on the matrix of multiplication, whose rows are (a, −c, −b), (b, a + c, b − c) and (c, b, a + c).
    const cofactors: XFelt = [
      reduce((a + c) * (a + c) - (b - c) * b),
      reduce((b - c) * c - b * (a + c)),
      reduce(b * b - (a + c) * c),
    ];
    const determinant = reduce(a * cofactors[0] - c * cofactors[1] - b * cofactors[2]);
    return extension.scale(cofactors, base.inverse(determinant));
  },
  pow: (a, exponent) => power(extension, a, exponent),
  equals: (a, b) => a[0] === b[0] && a[1] === b[1] && a[2] === b[2],
  lift: (a) => [a, 0n, 0n],
};

/** The element whose three words start at `offset`. */
export function extensionAt(words: ArrayLike<Felt>, offset: number): XFelt {
  return [words[offset], words[offset + 1], words[offset + 2]];
}

/** Each three words as an extension element. */
export function extensionElements(words: ArrayLike<Felt>): XFelt[] {
  return Array.from({ length: words.length / 3 }, (_, index) => extensionAt(words, 3 * index));
}
