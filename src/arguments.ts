// The one source of INVALID_ARGUMENT. Every such error names its argument, in the message and in `details.place`.
import { TritonError, type ErrorDetails } from './errors.js';
import { quote, typeName } from './quote.js';

export function argumentError(place: string, cause: string, details: ErrorDetails = {}): TritonError {
  return new TritonError('INVALID_ARGUMENT', `${place}: ${cause}`, { ...details, place });
}

export function invalidArgument(place: string, expected: string, got: string | number | bigint): TritonError {
  return argumentError(place, `expected ${expected}, got ${got}`);
}

/** A number as it is, and anything else by its type, since it may be secret. */
export function shown(value: unknown): string {
  return typeof value === 'number' ? String(value) : typeName(value);
}

/** Like `shown`, for an option, whose text is no secret. */
export function shownOption(value: unknown): string {
  return typeof value === 'string' ? quote(value) : shown(value);
}

export function checkInteger(value: number, place: string, least: number, greatest: number): number {
  if (Number.isInteger(value) && value >= least && value <= greatest) return value;
  throw invalidArgument(place, `an integer from ${least} to ${greatest}`, shownOption(value));
}
