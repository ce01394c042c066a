import { expect, test } from 'vitest';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { extension, extensionElements } from '../../src/math/extension.js';
import { weightedRowSums } from '../../src/math/packed/row-sums.js';

// Rows of 379 words are staged 22 at a time.
test.each([
  [1, 1],
  [15, 3],
  [379, 22],
  [379, 23],
])('weighted sums of rows of %i words, %i of them, equal those in BigInt', (width, count) => {
  const weights = extensionElements(seededWords(new Uint8Array(32), 0, 3 * width));
  const rows = seededWords(new Uint8Array(32), 1, width * count);
  const expected = Array.from({ length: count }, (_, row) =>
    weights.map((weight, column) => extension.scale(weight, rows[row * width + column])).reduce(extension.add),
  );
  expect(weightedRowSums(rows, weights)).toEqual(expected);
});
