import { argumentError, invalidArgument } from '../arguments.js';
import { quote, typeName } from '../quote.js';
import { nearestWord } from './spelling.js';

/** Refuses an unknown option, since a misspelt one would leave its default in force unnoticed. */
export function checkOptionNames(options: unknown, names: readonly string[], place = 'options'): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidArgument(place, 'an object', typeName(options));
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const nearest = nearestWord(unknown, names);
  const advice = nearest ? `did you mean ${nearest}?` : `the known keys are ${names.join(', ')}`;
  throw argumentError(place, `${quote(unknown)} is unknown; ${advice}`);
}
