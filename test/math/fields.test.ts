import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { base, Domain, extension, P } from '../../src/entries/math.js';
import { anyFelt, anyXFelt, refusal, SEEDED } from './support.js';

describe.each([
  { field: base, anyElement: anyFelt },
  { field: extension, anyElement: anyXFelt },
])('the $field.name field', ({ field, anyElement }) => {
  it('obeys the axioms of a field', () => {
    const law = fc.property(anyElement, anyElement, anyElement, (a, b, c) => {
      expect(field.mul(a, field.add(b, c))).toEqual(field.add(field.mul(b, a), field.mul(c, a)));
      expect(field.mul(a, field.mul(b, c))).toEqual(field.mul(field.mul(a, b), c));
      expect(field.sub(a, b)).toEqual(field.add(a, field.neg(b)));
      fc.pre(!field.equals(a, 0));
      expect(field.mul(field.div(b, a), a)).toEqual(b);
      expect(field.pow(a, P ** BigInt(field.words) - 1n)).toEqual(field.one);
      expect(field.inverseMany([a, field.mul(a, a)])).toEqual([field.inverse(a), field.pow(a, -2)]);
    });
    fc.assert(law, SEEDED);
  });

  it('packs and unpacks', () => {
    const law = fc.property(fc.array(anyElement), (elements) => {
      expect(field.unpack(field.pack(elements))).toEqual(elements);
    });
    fc.assert(law, SEEDED);
  });

  it('refuses what is not an element, and division by zero', () => {
    expect(() => field.add(1, P)).toThrow(refusal(/^b: .*out of range/));
    expect(() => field.mul(2 ** 53, 1)).toThrow(refusal(/^a: .*not a safe integer/));
    expect(() => field.from([1, 2])).toThrow(refusal(/^value: /));
    expect(() => field.pow(2, 0.5)).toThrow(refusal(/^exponent: /));
    expect(() => field.div(1, 0)).toThrow(refusal(/^b: .*zero/));
    expect(() => field.inverseMany([1, 0])).toThrow(refusal(/^elements\[1\]: .*zero/));
  });
});

it('has x³ = x − 1 in the extension', () => {
  expect(extension.pow([0, 1, 0], 3)).toEqual([P - 1n, 1n, 0n]);
});

describe('a domain', () => {
  const domain = new Domain(8, 7);

  it('lists distinct points, on which its zerofier vanishes', () => {
    const points = domain.points();
    expect(points).toEqual(points.map((_, index) => domain.point(index)));
    expect([points[0], new Set(points).size]).toEqual([7n, 8]);
    expect(points.map((x) => domain.zerofierAt(base, x))).toEqual(Array(8).fill(0n));
    expect(domain.zerofierAt(extension, 1)).toEqual([P + 1n - 7n ** 8n, 0n, 0n]);
  });

  it('raises its points to a power', () => {
    expect(domain.pow(2).points()).toEqual(
      domain
        .points()
        .slice(0, 4)
        .map((x) => base.mul(x, x)),
    );
    expect(domain.pow(16).points()).toEqual([7n ** 16n]);
  });

  it('keeps its own values in a finer domain', () => {
    const values = [3n, 1n, 4n, 1n, 5n, 9n, 2n, 6n];
    expect(domain.extend(base, values, new Domain(32, 7)).filter((_, index) => index % 4 === 0)).toEqual(values);
  });

  it('says what is wrong with an argument', () => {
    expect(() => new Domain(12)).toThrow(refusal(/^length: expected a power of two up to 2\^32, got 12/));
    expect(() => new Domain(4, 0)).toThrow(refusal(/^offset: /));
    expect(() => domain.point(8)).toThrow(refusal(/^index: .*below 8/));
    expect(() => domain.extend(base, [1], domain)).toThrow(refusal(/^values: .*8 points, got 1/));
    expect(() => new Domain(2 ** 32).points()).toThrow(refusal(/limit/, 'LIMIT_EXCEEDED'));
  });
});
