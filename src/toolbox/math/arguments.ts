import { invalidArgument, shown } from '../../arguments.js';
import { TritonError } from '../../errors.js';
import { isPowerOfTwo } from '../../math/integers.js';
import { typeName } from '../../quote.js';

/** The most elements in one polynomial or transform. Three planes of a product of this length still fit in Wasm. */
export const MAX_ELEMENTS = 2 ** 26;

export function checkCount(value: unknown, place: string, below: number = 2 ** 53): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0 && (value as number) < below) return value as number;
  throw invalidArgument(place, below < 2 ** 53 ? `a whole number below ${below}` : 'a whole number', shown(value));
}

export function checkPowerOfTwo(value: unknown, place: string, most: number): number {
  if (typeof value === 'number' && isPowerOfTwo(value) && value <= most) return value;
  throw invalidArgument(place, `a power of two up to 2^${Math.log2(most)}`, shown(value));
}

export function checkArray<T>(value: readonly T[], place: string): readonly T[] {
  if (Array.isArray(value)) return value;
  throw invalidArgument(place, 'an array', typeName(value));
}

/** Call before making a result of this many elements. */
export function checkResultLength(elements: number): void {
  if (elements <= MAX_ELEMENTS) return;
  throw new TritonError('LIMIT_EXCEEDED', `the result would have ${elements} elements, above the limit of 2^26`, {
    elements,
    limit: MAX_ELEMENTS,
  });
}
