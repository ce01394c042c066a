import { BASE_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { proverCircuits } from '../../air/prover-circuits.js';
import { HostArray } from '../../streaming/host-array.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { seededWords } from '../../hash/seeded-stream.js';
import { pauser } from '../../steps.js';
import type { BaseTable } from '../base-table.js';
import { fillLoweringColumns } from './lowering-columns.js';
import { PolynomialTable } from './polynomial-table.js';
import { STREAM } from './randomness.js';

/** What the main and the aux table have in common. */
export interface MasterTableOptions {
  readonly traceLength: number;
  readonly traceRandomizers: number;
  readonly seed: Uint8Array;
  readonly inPlace: boolean;
  /** Where there is a store, how many word columns of each table stay in memory. */
  readonly residentMain: number;
  readonly residentAux: number;
}

/** The rows that the host fills at a time. */
export function fillRows(traceLength: number, segmentRows: number): number {
  return Math.min(traceLength, Math.max(2048, segmentRows));
}

/** The 379 main columns, from the 149 that the trace gives. */
export async function buildMainTable(
  workspace: Workspace,
  baseTable: BaseTable,
  { traceLength, traceRandomizers: randomizers, seed, inPlace, residentMain }: MasterTableOptions,
): Promise<PolynomialTable> {
  const shape = { columns: MAIN_COLUMNS, traceLength, randomizers, inPlace, residentColumns: residentMain };
  const table = new PolynomialTable(workspace, 'the main table', shape);
  await writeBaseColumns(workspace, baseTable, table.values);
  await fillLoweringColumns(workspace, {
    lowering: proverCircuits().mainLowering,
    challenges: [],
    source: table.values,
    rows: traceLength,
    target: table.values,
  });
  await table.setRandomizers(
    workspace,
    range(MAIN_COLUMNS).map((column) => seededWords(seed, STREAM.mainRandomizer(column), randomizers)),
  );
  await table.interpolate(workspace);
  return table;
}

async function writeBaseColumns(workspace: Workspace, baseTable: BaseTable, target: Matrix): Promise<void> {
  const rows = fillRows(baseTable.rows, workspace.segmentRows);
  const block = new HostArray(workspace.ledger, BASE_COLUMNS * rows, 'a block of the base table');
  const columns = range(BASE_COLUMNS).map((column) => block.words.subarray(column * rows, (column + 1) * rows));
  const pauseIfDue = pauser();
  try {
    await workspace.alone(async (feeder) => {
      for (const { first } of splitEvenly(baseTable.rows, rows)) {
        baseTable.fill(first, rows, columns);
        await target.write(feeder, { column: 0, row: first }, columns);
        await feeder.checkpoint();
        await pauseIfDue();
      }
    });
  } finally {
    block.free();
  }
}
