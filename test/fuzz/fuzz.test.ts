import { expect, test } from 'vitest';
import { fuzz } from './supervisor.js';

test.each([
  { cases: 4400, size: undefined },
  { cases: 22, size: 9_000_000 },
])('$cases seeded files give a value or a short, typed error, within the caps', async ({ cases, size }) => {
  const { outcomes, faults } = await fuzz({ seed: 7, cases, size });
  expect(faults).toEqual([]);
  expect(Object.keys(outcomes)).toEqual(expect.arrayContaining(['accepted', 'INVALID_FORMAT']));
});
