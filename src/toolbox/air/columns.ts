// Users hold an extension column with the three words of each element together; a device, as three word columns.
import { invalidArgument } from '../../arguments.js';
import { range } from '../../math/runs.js';
import { checkOptionNames } from '../../formats/option-names.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { copyRuns, wipe } from '../../math/packed/words.js';
import { typeName } from '../../quote.js';
import { checkArray } from '../math/arguments.js';
import { base, extension, type ElementsLike, type Field } from '../math/fields.js';

/** Columns of one length, and the challenges that go with them. What is left out is empty. */
export interface Trace {
  readonly main?: readonly ElementsLike<Felt>[];
  readonly aux?: readonly ElementsLike<XFelt>[];
  readonly challenges?: ElementsLike<XFelt>;
}

/** A checked copy of a trace, with the word columns of each column. */
export interface SplitTrace {
  readonly rows: number;
  readonly main: BigUint64Array[][];
  readonly aux: BigUint64Array[][];
  readonly challenges: XFelt[];
}

export function checkObject(value: unknown, keys: readonly string[], place: string): void {
  if (value === undefined) throw invalidArgument(place, `{ ${keys.join(', ')} }`, typeName(value));
  checkOptionNames(value, keys, place);
}

export function toXFelts(elements: ElementsLike<XFelt>, place: string): XFelt[] {
  return extension.unpack(extension.pack(elements, place));
}

/** Gives `task` a copy of the trace, made at once and zeroed afterwards. */
export async function withSplitTrace<T>(trace: Trace, task: (trace: SplitTrace) => Promise<T>): Promise<T> {
  checkObject(trace, ['main', 'aux', 'challenges'], 'trace');
  let rows: number | undefined;
  const split = <E>(field: Field<E>, columns: readonly ElementsLike<E>[], table: string): BigUint64Array[][] =>
    Array.from(checkArray(columns, table), (column, index) => {
      const words = field.pack(column, `${table}[${index}]`);
      const length = words.length / field.words;
      if ((rows ??= length) === length) return takeWordColumns(words, field.words);
      throw invalidArgument(`${table}[${index}]`, `${rows} rows like the first column`, String(length));
    });
  const main = split(base, trace.main ?? [], 'main');
  const aux = split(extension, trace.aux ?? [], 'aux');
  try {
    if (!rows) throw invalidArgument('trace', 'a column with a row', 'none');
    return await task({ rows, main, aux, challenges: toXFelts(trace.challenges ?? [], 'challenges') });
  } finally {
    for (const column of [...main, ...aux]) wipe(...column);
  }
}

function takeWordColumns(words: BigUint64Array, width: number): BigUint64Array[] {
  if (width === 1) return [words];
  const columns = range(width).map((first) => {
    const column = new BigUint64Array(words.length / width);
    copyRuns(column.length, 1, { words, first, step: width }, { words: column });
    return column;
  });
  wipe(words);
  return columns;
}

/** A new array with the words of each element together, from every `step`-th row of one or three word columns. */
export function joinWordColumns(columns: readonly BigUint64Array[], step = 1): BigUint64Array {
  const rows = columns[0].length / step;
  const words = new BigUint64Array(columns.length * rows);
  columns.forEach((column, first) =>
    copyRuns(rows, 1, { words: column, step }, { words, first, step: columns.length }),
  );
  return words;
}
