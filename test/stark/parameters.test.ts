import { describe, expect, test } from 'vitest';
import { extension } from '../../src/math/extension.js';
import { base } from '../../src/math/field.js';
import { friDomain, pointOf } from '../../src/stark/fri-shape.js';
import { breaksZeroKnowledge } from '../../src/stark/out-of-domain.js';
import { deriveParameters, resolveSecurityOptions } from '../../src/stark/parameters.js';

describe('parameters', () => {
  test('at the defaults', () => {
    expect(deriveParameters({}, 16)).toEqual({
      securityLevel: 160,
      log2ExpansionFactor: 2,
      log2PaddedHeight: 16,
      collinearityChecks: 80,
      traceRandomizers: 105,
      quotientRandomizers: 530,
      traceLength: 2 ** 16,
      friLength: 2 ** 19,
      friRounds: 10,
    });
  });

  test.each([
    [{}, 512],
    [{ securityLevel: 153 }, 256],
    [{ securityLevel: 154 }, 512],
    [{ securityLevel: 240, log2ExpansionFactor: 1 }, 1024],
  ])('%o leave room for the randomizers in %i rows, at height 256', (options, traceLength) => {
    expect(deriveParameters(options, 8).traceLength).toBe(traceLength);
  });

  test('make at least one query', () => {
    expect(deriveParameters({ securityLevel: 1, log2ExpansionFactor: 5 }, 8).collinearityChecks).toBe(1);
  });

  test('end at a FRI domain of 2^31 points', () => {
    expect(deriveParameters({ log2ExpansionFactor: 1 }, 29).friLength).toBe(2 ** 31);
    expect(() => deriveParameters({}, 29)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
  });

  test.each([0, -1, 1.5, NaN, 1025, '160', 160n, null])('refuse %s as an option', (value) => {
    for (const name of ['securityLevel', 'log2ExpansionFactor']) {
      expect(() => resolveSecurityOptions({ [name]: value })).toThrow(`${name}: expected an integer from 1 to`);
    }
  });

  test('take the default for an option that is undefined', () => {
    expect(resolveSecurityOptions({ securityLevel: undefined }).securityLevel).toBe(160);
  });
});

describe('the zero-knowledge check', () => {
  const parameters = deriveParameters({}, 9);
  const x = pointOf(friDomain(parameters, 0), 77);
  const breaks = (zToTheFourth, indices) =>
    breaksZeroKnowledge([extension.one, extension.one, zToTheFourth, extension.one], parameters, indices);

  test('fires where z⁴ is a queried point times ζ^4m, for m from −4 to 3', () => {
    const shifted = (m: number) => base.mul(x, m < 0 ? base.inverse(base.pow(81n, -m)) : base.pow(81n, m));
    const firing = [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4].filter((m) => breaks([shifted(m), 0n, 0n], [3, 77]));
    expect(firing).toEqual([-4, -3, -2, -1, 0, 1, 2, 3]);
  });

  test('is quiet for other points', () => {
    expect(breaks([x, 0n, 0n], [3, 78])).toBe(false);
    expect(breaks([x, 0n, 1n], [77])).toBe(false);
  });
});
