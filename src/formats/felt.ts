import { argumentError, invalidArgument } from '../arguments.js';
import { P, type Felt } from '../math/field.js';
import { quote, typeName } from '../quote.js';

export interface Secrecy {
  /** Keeps the value out of the message. */
  readonly secret?: boolean;
}

/** A value, or the reason why there is none. The caller adds the place. */
export type Checked<T> = T | { readonly problem: string };

const INTEGER = /^[+-]?\d+$/;
// Matched before converting, because BigInt takes quadratic time over a long run of digits.
const SHORT_INTEGER = /^[+-]?\d{1,20}$/;
const PADDED_INTEGER = /^[+-]?0*(?:[1-9]\d{0,19})?$/;
const FRACTION = /^[+-]?(\d+\.\d*|\.\d+)$/;
const EXPONENT = /^[+-]?(\d+(\.\d*)?|\.\d+)e[+-]?\d+$/i;
const OUT_OF_RANGE = `a field element must lie between -p and p, both excluded, where p = ${P}`;

/**
 * A user's number as a field element: a bigint, a safe integer or decimal text. A negative number counts back from p.
 * Nothing is reduced or rounded. `place` names the value in the message, such as `publicInput[3]`.
 */
export function toFelt(value: unknown, place: string, secrecy?: Secrecy): Felt {
  const felt = checkFelt(value, secrecy?.secret);
  if (typeof felt !== 'bigint') throw argumentError(place, felt.problem);
  return felt;
}

/** `toFelt` for each element of an array or typed array. */
export function toFelts(values: unknown, place: string, secrecy?: Secrecy): Felt[] {
  if (!Array.isArray(values) && !(ArrayBuffer.isView(values) && 'length' in values)) {
    throw invalidArgument(place, 'an array of field elements', typeName(values));
  }
  return Array.from(values as ArrayLike<unknown>, (value, index) => {
    const felt = checkFelt(value);
    return typeof felt === 'bigint' ? felt : toFelt(value, `${place}[${index}]`, secrecy);
  });
}

/** `toFelt` for readers, which work out the place only when they need it. */
export function checkFelt(value: unknown, secret = false): Checked<Felt> {
  let integer: bigint;
  if (typeof value === 'bigint') integer = value;
  else if (typeof value === 'string' && SHORT_INTEGER.test(value)) integer = BigInt(value);
  else if (typeof value === 'string' && value.length > 20 && PADDED_INTEGER.test(value)) integer = BigInt(value);
  else if (Number.isSafeInteger(value)) integer = BigInt(value as number);
  else return refusal(value, secret);
  if (integer >= P || integer <= -P) return refusal(value, secret);
  return integer < 0n ? integer + P : integer;
}

function refusal(value: unknown, secret: boolean): { problem: string } {
  if (typeof value !== 'bigint' && typeof value !== 'number' && typeof value !== 'string') {
    return { problem: `expected a bigint, an integer or decimal text, got ${typeName(value)}` };
  }
  return { problem: `${secret ? 'the value' : quote(String(value))} ${causeOfRefusal(value)}` };
}

function causeOfRefusal(value: bigint | number | string): string {
  if (typeof value === 'number') {
    return Number.isInteger(value)
      ? 'is not a safe integer, so it may have been rounded: pass a bigint or a string'
      : 'is not an integer';
  }
  if (typeof value === 'bigint' || INTEGER.test(value)) return `is out of range: ${OUT_OF_RANGE}`;
  if (FRACTION.test(value)) return 'is not an integer: write it without a decimal point';
  if (EXPONENT.test(value)) return 'has an exponent: write the integer out in digits';
  return 'is not a decimal integer';
}
