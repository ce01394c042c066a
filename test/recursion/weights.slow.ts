import { expect, it } from 'vitest';
import { CONSTRAINT_COUNT } from '../../src/air/layout.js';
import { hostQuotient, randomCells, vmQuotient } from './support/quotient.js';

it('sums the constraints as the host does, under each weight alone', () => {
  const cells = randomCells();
  const sums = new Set<string>();
  for (let constraint = 0; constraint < CONSTRAINT_COUNT; constraint++) {
    const quotientWeights = cells.quotientWeights.map((word, at) => (Math.floor(at / 3) === constraint ? word : 0n));
    const sum = vmQuotient({ ...cells, quotientWeights });
    expect(sum, `constraint ${constraint}`).toEqual(hostQuotient({ ...cells, quotientWeights }));
    sums.add(sum.join());
  }
  expect(sums.size).toBe(611);
});
