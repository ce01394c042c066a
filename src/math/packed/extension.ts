import { addEach, inverseNtt, invertEach, multiplyEach, ntt, subtractEach } from './vector.js';
import type { PackedField } from './field.js';
import { copyRuns } from './words.js';

/** The first, second and third words of all elements, each in an array of their own. */
function planesOf(elements: BigUint64Array): BigUint64Array[] {
  return [0, 1, 2].map((first) => {
    const plane = new BigUint64Array(elements.length / 3);
    copyRuns(plane.length, 1, { words: elements, first, step: 3 }, { words: plane });
    return plane;
  });
}

function setPlanes(elements: BigUint64Array, planes: readonly BigUint64Array[]): void {
  planes.forEach((plane, first) => copyRuns(plane.length, 1, { words: plane }, { words: elements, first, step: 3 }));
}

/** The roots of unity lie in the base field, so a transform acts on each plane alone. */
function byPlane(transform: PackedField['ntt']): PackedField['ntt'] {
  return (elements, size) => {
    const planes = planesOf(elements);
    for (const plane of planes) transform(plane, size);
    setPlanes(elements, planes);
  };
}

function times(a: BigUint64Array, b: BigUint64Array): BigUint64Array {
  const product = a.slice();
  multiplyEach(product, b);
  return product;
}

/** Sums into its first argument. */
function sum(target: BigUint64Array, ...terms: BigUint64Array[]): BigUint64Array {
  for (const term of terms) addEach(target, term);
  return target;
}

/** Subtracts from its first argument. */
function less(target: BigUint64Array, ...terms: BigUint64Array[]): BigUint64Array {
  for (const term of terms) subtractEach(target, term);
  return target;
}

/** The formulas of `extension`, a plane at a time. */
export const packedExtension: PackedField = {
  words: 3,
  ntt: /* @__PURE__ */ byPlane(ntt),
  inverseNtt: /* @__PURE__ */ byPlane(inverseNtt),
  multiplyEach(target, other) {
    const [a, b] = [planesOf(target), planesOf(other)];
    const x3 = sum(times(a[1], b[2]), times(a[2], b[1]));
    const x4 = times(a[2], b[2]);
    setPlanes(target, [
      less(times(a[0], b[0]), x3),
      less(sum(times(a[0], b[1]), times(a[1], b[0]), x3), x4),
      sum(times(a[0], b[2]), times(a[1], b[1]), times(a[2], b[0]), x4),
    ]);
  },
  invertEach(elements) {
    const [a, b, c] = planesOf(elements);
    const [aPlusC, bMinusC] = [sum(a.slice(), c), less(b.slice(), c)];
    const cofactors = [
      less(times(aPlusC, aPlusC), times(bMinusC, b)),
      less(times(bMinusC, c), times(b, aPlusC)),
      less(times(b, b), times(aPlusC, c)),
    ];
    const determinant = less(times(a, cofactors[0]), times(c, cofactors[1]), times(b, cofactors[2]));
    invertEach(determinant);
    for (const cofactor of cofactors) multiplyEach(cofactor, determinant);
    setPlanes(elements, cofactors);
  },
};

/** Base-field elements as elements of a field of `words` words. */
export function lifted(elements: BigUint64Array, words: number): BigUint64Array {
  const result = new BigUint64Array(elements.length * words);
  copyRuns(elements.length, 1, { words: elements }, { words: result, step: words });
  return result;
}
