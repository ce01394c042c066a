import { BASE_COLUMNS } from '../../air/layout.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { Limits } from '../../limits.js';
import type { Steps } from '../../steps.js';
import { createBaseTable, type BaseTable } from '../../tables/base-table.js';
import { trace, wipeTrace } from '../../vm/trace.js';
import { takeExecution } from '../packed-job.js';
import type { AttemptRequest } from '../protocol.js';
import { discardWitness, type Witness } from '../witness.js';

const ROWS_IN_STEP = 1024;

/** Takes the witness over. The program runs again only if its trace was not kept. */
export function* baseTableOf(
  witness: Witness,
  { measurement, parameters }: AttemptRequest['admission'],
  limits: Limits,
): Steps<BaseTable> {
  if ('filled' in witness) return filledTable(witness);
  const recorded = 'trace' in witness ? witness.trace : yield* trace(takeExecution(witness.job, limits), measurement);
  try {
    return yield* createBaseTable(recorded, parameters.traceLength);
  } catch (error) {
    wipeTrace(recorded);
    throw error;
  }
}

/** Computes every row, and wipes the table. */
export function* fillWhole(table: BaseTable): Steps<Witness> {
  try {
    const filled = new BigUint64Array(BASE_COLUMNS * table.rows);
    for (const { first, count } of splitEvenly(table.rows, ROWS_IN_STEP)) {
      table.fill(first, count, blockOf(filled, first, count));
      yield;
    }
    return { filled };
  } finally {
    table.wipe();
  }
}

function filledTable(witness: { filled: BigUint64Array }): BaseTable {
  return {
    rows: witness.filled.length / BASE_COLUMNS,
    fill: (firstRow, rowCount, columns) =>
      blockOf(witness.filled, firstRow, rowCount).forEach((words, column) => columns[column].set(words)),
    wipe: () => discardWitness(witness),
  };
}

function blockOf(filled: BigUint64Array, firstRow: number, rowCount: number): BigUint64Array[] {
  const rows = filled.length / BASE_COLUMNS;
  return range(BASE_COLUMNS).map((column) =>
    filled.subarray(column * rows + firstRow, column * rows + firstRow + rowCount),
  );
}
