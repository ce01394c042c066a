import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  areCollinear,
  base,
  collinearY,
  Domain,
  extension,
  P,
  Polynomial,
  type Field,
} from '../../src/entries/math.js';
import { anyFelt, anyXFelt, refusal, SEEDED, someWords } from './support.js';

const FIELDS = [
  { field: base, anyElement: anyFelt },
  { field: extension, anyElement: anyXFelt },
] as { field: Field<bigint>; anyElement: fc.Arbitrary<bigint> }[];

describe.each(FIELDS)('polynomials over the $field.name field', ({ field, anyElement }) => {
  const of = (coefficients) => Polynomial.from(field, coefficients);
  const some = (count: number, stream = 0) => someWords(count * field.words, stream);
  const anyPolynomial = fc.array(anyElement, { maxLength: 45, size: 'max' }).map(of);
  const holds = (...parts) => fc.assert(fc.property(...parts), SEEDED);
  const same = (f, g) => expect(f.coefficients()).toEqual(g.coefficients());
  const horner = (f, x) => f.coefficients().reduceRight((sum, c) => field.add(field.mul(sum, x), c), field.zero);

  it('form a commutative ring', () => {
    holds(anyPolynomial, anyPolynomial, anyPolynomial, (f, g, h) => {
      same(f.multiply(g), g.multiply(f));
      same(f.multiply(g).multiply(h), f.multiply(g.multiply(h)));
      same(f.multiply(g.add(h)), f.multiply(g).add(f.multiply(h)));
      same(f.subtract(g), f.add(g.negate()));
      same(f.pow(3), f.square().multiply(f));
      expect(f.subtract(f).degree).toBe(-1);
    });
  });

  it('evaluate as Horner does, through every operation', () => {
    holds(anyPolynomial, anyPolynomial, anyElement, anyElement, (f, g, x, c) => {
      const y = horner(f, x);
      expect(f.evaluate(x)).toEqual(y);
      expect(f.multiply(g).evaluate(x)).toEqual(field.mul(y, horner(g, x)));
      expect(f.scalarMultiply(c).evaluate(x)).toEqual(field.mul(c, y));
      expect(f.scale(c).evaluate(x)).toEqual(horner(f, field.mul(c, x)));
      expect(f.shift(3).evaluate(x)).toEqual(field.mul(y, field.pow(x, 3)));
    });
  });

  it('divide with a remainder of lower degree, and obey the product rule', () => {
    holds(anyPolynomial, anyPolynomial, (f, g) => {
      fc.pre(!g.isZero);
      const { quotient, remainder } = f.divide(g);
      same(quotient.multiply(g).add(remainder), f);
      expect(remainder.degree).toBeLessThan(g.degree);
      same(f.multiply(g).divideExactly(g), f);
      same(f.multiply(g).derivative(), f.derivative().multiply(g).add(f.multiply(g.derivative())));
    });
  });

  function expectGcd(f, g) {
    const { gcd, a, b } = f.extendedGcd(g);
    same(a.multiply(f).add(b.multiply(g)), gcd);
    expect(gcd.leadingCoefficient).toEqual(field.one);
    expect([f.divide(gcd).remainder.degree, g.divide(gcd).remainder.degree]).toEqual([-1, -1]);
    return gcd;
  }

  it('have a monic gcd that is a combination of both', () => {
    const short = fc.array(anyElement, { maxLength: 8 }).map(of);
    holds(short, short, short, (f, g, common) => {
      fc.pre(!common.isZero && !(f.isZero && g.isZero));
      expect(expectGcd(f.multiply(common), g.multiply(common)).degree).toBeGreaterThanOrEqual(common.degree);
    });
  });

  it('find the gcd where degrees fall by more than one', () => {
    const unity = (n: number) =>
      of([1])
        .shift(n)
        .subtract(of([1]));
    same(expectGcd(unity(610 * 2), unity(377 * 2)), unity(2));
    let [f, g] = [Polynomial.zerofier(field, some(5)), of([])];
    for (const step of [1, 40, 2, 2, 90, 1, 1, 17, 130, 3]) [f, g] = [f.multiply(of(some(step + 1, step))).add(g), f];
    same(expectGcd(f, g), Polynomial.zerofier(field, some(5)));
  });

  it.each([0, 1, 2, 32, 33, 100])('interpolate through %i points, and vanish on them', (count) => {
    const [points, first, second] = [some(count, 1), some(count, 2), new BigUint64Array(count * field.words)];
    const [f, g] = Polynomial.interpolateMany(field, points, [first, second]);
    expect(field.unpack(points).map((x) => horner(f, x))).toEqual(field.unpack(first));
    expect([f.degree, g.degree]).toEqual([count - 1, -1]);
    const zerofier = Polynomial.zerofier(field, points);
    expect([zerofier.degree, zerofier.leadingCoefficient]).toEqual([count, field.one]);
    expect(zerofier.evaluateMany(points)).toEqual(field.unpack(second));
  });

  it('evaluate in more points than one tree takes, repeated ones included', () => {
    const f = of(some(40));
    const points = field.unpack(some(7));
    const many = Array.from({ length: 1100 }, (_, index) => points[index % 7]);
    const values = points.map((x) => horner(f, x));
    expect(f.evaluateMany(many)).toEqual(many.map((_, index) => values[index % 7]));
  });

  it('go to a coset and back', () => {
    holds(anyPolynomial, fc.integer({ min: 0, max: 6 }), anyFelt, (f, log2Length, offset) => {
      fc.pre(offset !== 0n);
      const domain = new Domain(2 ** log2Length, offset);
      const values = f.evaluateOnCoset(domain);
      expect(values).toEqual(f.evaluateMany(domain.points()));
      same(
        Polynomial.interpolateOnCoset(field, domain, values),
        f.divide(Polynomial.zerofier(field, domain.points())).remainder,
      );
    });
  });

  it('know a line, horizontal or not', () => {
    holds(
      anyElement,
      anyElement,
      fc.uniqueArray(anyElement, { minLength: 3, maxLength: 5, selector: String }),
      (c, slope, xs) => {
        for (const line of [of([c]), of([c, slope])]) {
          const points = xs.map((x) => [x, line.evaluate(x)] as const);
          expect(areCollinear(field, points)).toBe(true);
          expect(collinearY(field, points[0], points[1], xs[2])).toEqual(points[2][1]);
          expect(areCollinear(field, points.with(2, [xs[2], field.add(points[2][1], 1)]))).toBe(false);
          expect(areCollinear(field, [...points, points[0]])).toBe(false);
        }
      },
    );
  });
});

describe('a polynomial', () => {
  const f = Polynomial.from(base, [5, '1', 0n, -1, 0, 0]);
  const zero = Polynomial.from(base, []);

  it('drops zeros at the top, and describes itself', () => {
    expect([f.degree, f.leadingCoefficient, f.coefficient(1), f.coefficient(9)]).toEqual([3, P - 1n, 1n, 0n]);
    expect(String(f)).toBe(`${P - 1n}x^3 + x + 5`);
    expect(String(Polynomial.from(extension, [[1, 2, 3], 0, 1]))).toBe('x^2 + (1, 2, 3)');
    expect([zero.degree, zero.leadingCoefficient, String(zero), String(zero.pow(0))]).toEqual([
      -1,
      undefined,
      '0',
      '1',
    ]);
  });

  it('keeps its top in truncate and its bottom in modXToThe', () => {
    expect(f.truncate(1).coefficients()).toEqual([0n, P - 1n]);
    expect(f.modXToThe(3).coefficients()).toEqual([5n, 1n]);
    expect([f.truncate(7).equals(f), f.modXToThe(7).equals(f), f.modXToThe(3).equals(f)]).toEqual([true, true, false]);
  });

  it('shares no array with the caller', () => {
    const words = BigUint64Array.of(1n, 2n);
    const g = Polynomial.from(base, words);
    words.fill(9n);
    g.toWords().fill(9n);
    expect(g.coefficients()).toEqual([1n, 2n]);
  });

  it('over the base field takes part in the extension', () => {
    const g = Polynomial.from(extension, [[0, 1, 0], 1]);
    const z = [3n, 4n, 5n] as const;
    expect(g.multiply(f).evaluate(z)).toEqual(extension.mul(g.evaluate(z), f.evaluate(z)));
    expect(() => f.multiply(g)).toThrow(refusal(/^other: .*lift\(\)/));
  });

  it('takes a bigint as an exponent, of any size where it is constant', () => {
    expect(f.pow(5n).equals(f.pow(2).square().multiply(f))).toBe(true);
    expect(
      Polynomial.from(base, [7])
        .pow(P - 2n)
        .coefficients(),
    ).toEqual([base.inverse(7)]);
    expect([String(zero.pow(0n)), String(zero.pow(P))]).toEqual(['1', '0']);
    expect(() => f.pow(-1n)).toThrow(refusal(/^exponent: .*got -1/));
    expect(() => f.pow(P)).toThrow(refusal(/above the limit/, 'LIMIT_EXCEEDED'));
  });

  it('names lift when it is scaled by an element of the extension', () => {
    const [c, z] = [
      [3n, 4n, 5n],
      [6n, 7n, 8n],
    ] as const;
    expect(() => f.scale(c as never)).toThrow(refusal(/^factor: .*lift\(\)/));
    expect(() => f.scalarMultiply(c as never)).toThrow(refusal(/^factor: .*lift\(\)/));
    expect(f.lift().scale(c).evaluate(z)).toEqual(f.evaluate(extension.mul(c, z)));
  });

  it('says what is wrong with an argument', () => {
    expect(() => Polynomial.from(base, [1, P])).toThrow(refusal(/^coefficients\[1\]: .*out of range/));
    expect(() => Polynomial.from(base, BigUint64Array.of(P - 1n, P))).toThrow(refusal(/^coefficients\[1\]/));
    expect(() => Polynomial.from(extension, someWords(4))).toThrow(refusal(/3 words for each element, got 4/));
    expect(() => Polynomial.from([1, 2])).toThrow(refusal(/^field: /));
    expect(() => new Polynomial([1, 2])).toThrow(refusal(/Polynomial\.from/));
    expect(() => Polynomial.interpolate(base, [1, 2, 1], [4, 5, 6])).toThrow(refusal(/the same at 0 and 2/));
    expect(() => Polynomial.interpolate(base, [1, 2], [4])).toThrow(refusal(/^values: .*2 points, got 1/));
    expect(() => f.divide(zero)).toThrow(refusal(/^divisor: .*zero/));
    expect(() => f.divideExactly(Polynomial.from(base, [0, 1]))).toThrow(refusal(/remainder of degree 0/));
    expect(() => f.shift(-1)).toThrow(refusal(/^exponent: .*got -1/));
    expect(() => f.pow(2 ** 40)).toThrow(refusal(/above the limit/, 'LIMIT_EXCEEDED'));
    expect(() => collinearY(base, [1, 2], [1, 3], 4)).toThrow(refusal(/^second: /));
  });
});
