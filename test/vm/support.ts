import { createHash } from 'node:crypto';
import { BASE_COLUMNS } from '../../src/air/layout.js';
import { TritonError } from '../../src/errors.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import { assemble } from '../../src/isa/assembler.js';
import { complete } from '../../src/steps.js';
import { createBaseTable } from '../../src/tables/base-table.js';
import type { Execution } from '../../src/vm/execution.js';
import { measure } from '../../src/vm/measure.js';
import type { NonDeterminism } from '../../src/vm/non-determinism.js';
import { trace } from '../../src/vm/trace.js';

export function executionOf(
  source: string,
  publicInput: bigint[] = [],
  secret: Partial<NonDeterminism> = {},
): Execution {
  return { program: assemble(source), publicInput, nonDeterminism: toNonDeterminism(secret) };
}

/** The `TritonError` that an action throws. */
export function errorOf(action: () => unknown): TritonError {
  try {
    action();
  } catch (error) {
    if (error instanceof TritonError) return error;
    throw error;
  }
  throw new Error('expected an error, and none was thrown');
}

/** Views of the columns of a column-major table. */
export function columnsOf(words: BigUint64Array) {
  const rows = words.length / BASE_COLUMNS;
  return Array.from({ length: BASE_COLUMNS }, (_, column) => words.subarray(column * rows, (column + 1) * rows));
}

/** The whole base table, column by column. */
export function baseTableWords(execution: Execution, rows: number) {
  const words = new BigUint64Array(BASE_COLUMNS * rows).fill(7n);
  complete(createBaseTable(complete(trace(execution, measure(execution))), rows)).fill(0, rows, columnsOf(words));
  return words;
}

export function sha256(words: BigUint64Array) {
  return createHash('sha256').update(words).digest('hex');
}
