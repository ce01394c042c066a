import { argumentError, invalidArgument } from '../arguments.js';

/** The Goldilocks prime, 2^64 − 2^32 + 1. */
export const P = 0xffff_ffff_0000_0001n;

/** An element of the base field, always canonical: 0 ≤ x < p. */
export type Felt = bigint;

/** Arithmetic on canonical elements. Operands are not checked: validate at the edge. */
export interface Field<T> {
  /** Base-field words in one element. */
  readonly words: number;
  readonly zero: T;
  readonly one: T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  neg(a: T): T;
  mul(a: T, b: T): T;
  scale(a: T, factor: Felt): T;
  /** Throws on zero. */
  inverse(a: T): T;
  /** For exponents of 0 or more. */
  pow(a: T, exponent: bigint | number): T;
  equals(a: T, b: T): boolean;
  lift(a: Felt): T;
}

export function power<T>(field: Field<T>, a: T, exponent: bigint | number): T {
  if (exponent < 0) throw invalidArgument('exponent', '0 or more', exponent);
  let result = field.one;
  for (const bit of BigInt(exponent).toString(2)) {
    result = field.mul(result, result);
    if (bit === '1') result = field.mul(result, a);
  }
  return result;
}

export const base: Field<Felt> = {
  words: 1,
  zero: 0n,
  one: 1n,
  add: (a, b) => (a + b >= P ? a + b - P : a + b),
  sub: (a, b) => (a >= b ? a - b : a - b + P),
  neg: (a) => (a === 0n ? 0n : P - a),
  mul: (a, b) => (a * b) % P,
  scale: (a, factor) => (a * factor) % P,
  inverse(a) {
    if (a === 0n) throw argumentError('divisor', 'zero has no inverse');
    return power(base, a, P - 2n);
  },
  pow: (a, exponent) => power(base, a, exponent),
  equals: (a, b) => a === b,
  lift: (a) => a,
};

/** Any integer, as the element that it is congruent to. */
export function reduce(value: bigint): Felt {
  const rest = value % P;
  return rest < 0n ? rest + P : rest;
}

/** Generates the multiplicative group, and offsets the FRI domain. */
export const GENERATOR: Felt = 7n;

const ROOT_OF_ORDER_2_32: Felt = 1753635133440165772n;

/** By the logarithm of the order. */
const rootsOfUnity: Felt[] = [];

/** The primitive root of unity that the protocol uses for a power-of-two order up to 2^32. */
export function rootOfUnity(order: number): Felt {
  if (!(order >= 1 && order <= 2 ** 32 && 2 ** Math.round(Math.log2(order)) === order)) {
    throw invalidArgument('order', 'a power of two up to 2^32', order);
  }
  return (rootsOfUnity[Math.round(Math.log2(order))] ??= base.pow(ROOT_OF_ORDER_2_32, 2 ** 32 / order));
}
