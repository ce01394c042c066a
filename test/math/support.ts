import fc from 'fast-check';
import { expect } from 'vitest';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { P } from '../../src/math/field.js';

/** The same field elements for the same stream number, on every run. */
export function someWords(count: number, stream = 0) {
  return seededWords(new Uint8Array(32).fill(77), stream, count);
}

export const anyFelt = fc.oneof(
  fc.constantFrom(0n, 1n, 2n ** 32n - 1n, 2n ** 32n, P - 2n ** 32n, P - 1n),
  fc.bigInt({ min: 0n, max: P - 1n }),
);

export const anyXFelt = fc.tuple(anyFelt, anyFelt, anyFelt);

export const SEEDED = { seed: 2026, numRuns: 40 };

/** Matches a `TritonError` by its message and code. */
export function refusal(message: RegExp, code = 'INVALID_ARGUMENT') {
  return expect.objectContaining({ name: 'TritonError', code, message: expect.stringMatching(message) });
}
