import { TritonError } from '../errors.js';
import { quote, typeName } from '../quote.js';

export function checkInteger(value: number, place: string, least: number, greatest: number): void {
  if (Number.isInteger(value) && value >= least && value <= greatest) return;
  refuse(place, `an integer from ${least} to ${greatest}`, value);
}

export function refuse(place: string, expected: string, value: unknown): never {
  const got = typeof value === 'string' ? quote(value) : typeof value === 'number' ? value : typeName(value);
  throw new TritonError('INVALID_ARGUMENT', `${place}: expected ${expected}, got ${got}`, { place });
}
