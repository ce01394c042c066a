import { AUX_COLUMN_NAMES, CHALLENGE_NAMES, MAIN_COLUMN_NAMES } from '../../air/generated/names.js';
import { CONSTRAINED_AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { invalidArgument } from '../../arguments.js';
import { nearestWord } from '../../formats/spelling.js';
import { quote } from '../../quote.js';
import { checkCount } from '../math/arguments.js';

/** Triton VM's names, by index. */
export interface Names {
  /** Such as `processor.ST0`, and then `mainLowering.0` and so on. */
  readonly main: readonly string[];
  /** Such as `ram.RunningProductPermArg`, then `auxLowering.0` and so on, and last `randomizer`. */
  readonly aux: readonly string[];
  readonly challenges: readonly string[];
}

let names: Names | undefined;

export function tritonNames(): Names {
  return (names ??= Object.freeze({
    main: Object.freeze(columnNames(MAIN_COLUMN_NAMES, MAIN_COLUMNS, 'mainLowering')),
    aux: Object.freeze([...columnNames(AUX_COLUMN_NAMES, CONSTRAINED_AUX_COLUMNS, 'auxLowering'), 'randomizer']),
    challenges: Object.freeze([...CHALLENGE_NAMES]),
  }));
}

function columnNames(byTable: Record<string, readonly string[]>, width: number, rest: string): string[] {
  const own = Object.entries(byTable).flatMap(([table, columns]) => columns.map((column) => `${table}.${column}`));
  return [...own, ...Array.from({ length: width - own.length }, (_, index) => `${rest}.${index}`)];
}

/** The index that a number below `limit`, or one of `known`, stands for. */
export function indexIn(known: readonly string[], given: number | string, place: string, limit = known.length): number {
  if (typeof given !== 'string') return checkCount(given, place, limit);
  const index = known.indexOf(given);
  if (index >= 0) return index;
  throw invalidArgument(place, `an index, or a name such as ${nearestWord(given, known) ?? known[0]}`, quote(given));
}
