import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  asm,
  checkedAdd,
  checkedSubtract,
  encode,
  equalTo,
  ERROR_IDS,
  felt,
  inspect,
  lessThan,
  u128,
  u32,
  u64,
} from '../../src/entries/tasm.js';

const BELOW = 77n;

describe.each([
  ['u32', u32, 1],
  ['u64', u64, 2],
  ['u128', u128, 4],
])('%s', (_, type, limbs) => {
  const range = 2n ** BigInt(32 * limbs);
  const wordsOf = (value) => [...encode(type, type === u32 ? Number(value) : value)];
  // Limbs at which a carry starts or passes on.
  const limb = fc.oneof(fc.constantFrom(0n, 1n, 2n ** 32n - 1n), fc.bigInt(0n, 2n ** 32n - 1n));
  const values = fc
    .array(limb, { minLength: limbs, maxLength: limbs })
    .map((all) => all.reduce((sum, it) => (sum << 32n) + it));

  /** All that is left above the registers' first contents, the top first; or the id of the crash. */
  function outcome(snippet, a, b) {
    const pushes = [...wordsOf(b), ...wordsOf(a), BELOW].reverse().map((word) => asm`push ${word}`);
    try {
      return inspect({ program: asm`${pushes} call ${snippet(type)} halt` }).stack.slice(0, -16);
    } catch (error) {
      return Number(error.details.errorId);
    }
  }

  test('sums, differences and comparisons are those of the integers', () => {
    const check = (a: bigint, b: bigint) => {
      expect(outcome(checkedAdd, a, b)).toEqual(a + b < range ? [...wordsOf(a + b), BELOW] : ERROR_IDS.overflow);
      expect(outcome(checkedSubtract, a, b)).toEqual(a >= b ? [...wordsOf(a - b), BELOW] : ERROR_IDS.underflow);
      expect(outcome(lessThan, a, b)).toEqual([BigInt(a < b), BELOW]);
      expect(outcome(equalTo, a, b)).toEqual([BigInt(a === b), BELOW]);
    };
    const differingInOneLimb = Array.from({ length: limbs }, (_, at) => [0n, 1n << BigInt(32 * at)]);
    const examples = [[0n, 0n], [range - 1n, 1n], [range - 1n, range - 1n], [range - 2n, 1n], ...differingInOneLimb];
    fc.assert(fc.property(values, values, check), { examples: examples as [bigint, bigint][], numRuns: 60 });
  });
});

test('another type is refused', () => {
  expect(() => checkedAdd(felt)).toThrow('type: expected u32, u64 or u128, got felt');
});
