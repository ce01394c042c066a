// Where the quotient is evaluated. A part of it has fewer than K·N + 4h coefficients, so K cosets of the trace domain
// and a small coset of 4h points or more determine it. Its coefficients do not depend on the choice of the cosets.
import { QUOTIENT_LENGTHS } from '../../../air/quotient.js';
import { base, type Felt } from '../../../math/field.js';
import { nextPowerOfTwo } from '../../../math/integers.js';
import { CACHEABLE_COSETS } from '../../../tables/commitment/coset-cache.js';
import { cosetOffset } from '../../../tables/commitment/row-hashes.js';
import type { Parameters } from '../../parameters.js';

/**
 * The quotient's cosets, by their number among the eight of a domain of 8N points. Every FRI domain has the even ones.
 */
export const EIGHTHS = [0, 2, 4, 6, 1, 3];
const SMALL_COSET_EIGHTH = 7;

/** The small coset takes two rows for each point, and a pass over all coefficients, so it pays only on a long trace. */
const LEAST_ROWS_FOR_EACH_SMALL_POINT = 16;

export interface QuotientDomain {
  /** N, the length of a whole coset. */
  readonly rows: number;
  /** Of the whole cosets. */
  readonly offsets: readonly Felt[];
  /** For each part of the quotient, how many of the whole cosets it takes, from the first. */
  readonly cosets: readonly number[];
  /** Absent for short traces, which take more whole cosets instead. */
  readonly small?: SmallCoset;
}

export interface SmallCoset {
  readonly offset: Felt;
  /** A power of two that divides N. */
  readonly points: number;
}

/** The domain without its field elements, which is all that a plan needs. */
export function quotientSizes({ traceLength, traceRandomizers }: Parameters): {
  cosets: number[];
  smallPoints: number;
} {
  const excess = 4 * traceRandomizers;
  const points = nextPowerOfTwo(excess);
  const smallPoints = LEAST_ROWS_FOR_EACH_SMALL_POINT * points <= traceLength ? points : 0;
  // Since 5h < 2N, this is at most 2.
  const further = smallPoints > 0 ? 0 : Math.ceil(excess / traceLength);
  return { cosets: QUOTIENT_LENGTHS.map((length) => length + further), smallPoints };
}

/** The number of cosets on which the quotient needs every column. Keeping others would only shorten the openings. */
export function cosetsWorthCaching(parameters: Parameters): number {
  return Math.min(CACHEABLE_COSETS, quotientSizes(parameters).cosets[0]);
}

export function quotientDomain(parameters: Parameters): QuotientDomain {
  const rows = parameters.traceLength;
  const { cosets, smallPoints: points } = quotientSizes(parameters);
  const offsetOf = (eighth: number): Felt => cosetOffset({ length: 8 * rows, cosets: 8 }, eighth);
  const offsets = EIGHTHS.slice(0, Math.max(...cosets)).map(offsetOf);
  return { rows, offsets, cosets, small: points > 0 ? { offset: offsetOf(SMALL_COSET_EIGHTH), points } : undefined };
}

/** The first of the three word columns that a part has for a whole coset, in a matrix with those of all parts. */
export function columnOf({ cosets }: QuotientDomain, part: number, coset: number): number {
  return 3 * cosets.slice(0, part).reduce((sum, count) => sum + count, coset);
}

/**
 * Polynomials in Y = X^N, which is constant on each coset, with the constant coefficient first. For a part's remainders
 * Rⱼ modulo X^N − offsetⱼ^N, the part is Σ lagrange[j]·Rⱼ + zerofier·T, where the tail T has fewer than 4h coefficients.
 */
export function cosetBasis(domain: QuotientDomain, part: number): { lagrange: Felt[][]; zerofier: Felt[] } {
  const levels = domain.offsets.slice(0, domain.cosets[part]).map((offset) => base.pow(offset, domain.rows));
  const lagrange = levels.map((level, coset) => {
    const others = zerofierOf(levels.toSpliced(coset, 1));
    const scale = base.inverse(valueAt(others, level));
    return others.map((coefficient) => base.mul(coefficient, scale));
  });
  return { lagrange, zerofier: zerofierOf(levels) };
}

export function valueAt(coefficients: readonly Felt[], point: Felt): Felt {
  return coefficients.reduceRight((sum, coefficient) => base.add(base.mul(sum, point), coefficient));
}

function zerofierOf(roots: readonly Felt[]): Felt[] {
  return roots.reduce(
    (product, root) => [0n, ...product].map((shifted, k) => base.sub(shifted, base.mul(root, product[k] ?? 0n))),
    [1n],
  );
}
