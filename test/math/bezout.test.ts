import { describe, expect, it } from 'vitest';
import { bezoutCoefficients } from '../../src/math/bezout.js';
import { base, P } from '../../src/math/field.js';
import { complete } from '../../src/steps.js';
import { someWords } from './support.js';

const valueAt = (f: BigUint64Array, x: bigint) => f.reduceRight((sum, word) => (sum * x + word) % P, 0n);

/** a·Z + b·Z′ in a point, with Z and Z′ built up root by root as the RAM table's constraints do. */
function relationAt(roots: BigUint64Array, x: bigint) {
  const { a, b } = complete(bezoutCoefficients(roots));
  expect([a.length, b.length, a.at(-1)]).toEqual([roots.length, roots.length, 0n]);
  let [zerofier, slope] = [1n, 0n];
  for (const root of roots) {
    const factor = base.sub(x, root);
    [zerofier, slope] = [(zerofier * factor) % P, (slope * factor + zerofier) % P];
  }
  return (valueAt(a, x) * zerofier + valueAt(b, x) * slope) % P;
}

describe('Bézout coefficients', () => {
  const [point] = someWords(1, 99);

  it('are empty without roots', () => {
    expect(complete(bezoutCoefficients(new BigUint64Array(0)))).toEqual({
      a: new BigUint64Array(0),
      b: new BigUint64Array(0),
    });
  });

  it.each([1, 2, 3, 4, 5, 7, 9, 63, 64, 65, 80, 81, 1000, 4097, 9000])('fulfil the identity for %i roots', (count) => {
    expect(relationAt(someWords(count), point)).toBe(1n);
  });

  it('take zero, consecutive and the largest addresses, and leave them as they were', () => {
    const addresses = [0n, 1n, 2n, 3n, 2n ** 32n, P - 1n];
    const roots = BigUint64Array.from(addresses);
    expect(relationAt(roots, point)).toBe(1n);
    expect([...roots]).toEqual(addresses);
  });
});
