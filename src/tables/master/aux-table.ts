import { CONSTRAINED_AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { proverCircuits } from '../../air/prover-circuits.js';
import { JoinedSource } from '../../streaming/joined-matrix.js';
import { range } from '../../math/runs.js';
import type { Workspace } from '../../streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';
import { fillLoweringColumns } from './lowering-columns.js';
import type { MasterTableOptions } from './main-table.js';
import { PolynomialTable } from './polynomial-table.js';
import { randomExtensionColumn, STREAM } from './randomness.js';
import { runRecurrences } from './recurrence-columns.js';

/** Three word columns for each extension column. */
export interface AuxTable {
  readonly constrained: PolynomialTable;
  /** The last column, which is random and has N randomizers. It masks the codeword that FRI sees. */
  readonly batch: PolynomialTable;
}

/** The main columns that the aux table's circuits read, ascending. */
export function mainColumnsForAux(): number[] {
  const { auxRecurrences, auxLowering } = proverCircuits();
  const circuits = [auxLowering.circuit, ...auxRecurrences.flatMap(({ initial, step }) => [initial, step])];
  const read = new Set(circuits.flatMap((circuit) => circuit.inputs));
  return range(MAIN_COLUMNS).filter((column) => read.has(column));
}

/** Extends the main table under the challenges. Its coefficients are valid again afterwards. */
export async function buildAuxTable(
  workspace: Workspace,
  main: PolynomialTable,
  challenges: readonly XFelt[],
  options: MasterTableOptions,
): Promise<AuxTable> {
  const { traceLength: rows, traceRandomizers: randomizers, seed, inPlace } = options;
  const { auxRecurrences: recurrences, auxLowering: lowering } = proverCircuits();
  await main.evaluateOn(workspace, 1n, mainColumnsForAux());

  const constrained = new PolynomialTable(workspace, 'the aux table', {
    columns: 3 * CONSTRAINED_AUX_COLUMNS,
    traceLength: rows,
    randomizers,
    inPlace,
    residentColumns: options.residentAux,
  });
  const target = constrained.values;
  const source = new JoinedSource([main.values, target]);
  for (const group of recurrences) await runRecurrences(workspace, group, { challenges, source, rows, target });
  await fillLoweringColumns(workspace, { lowering, challenges, source, rows, target });
  await constrained.setRandomizers(
    workspace,
    range(CONSTRAINED_AUX_COLUMNS).flatMap((c) => randomExtensionColumn(seed, STREAM.auxRandomizer(c), randomizers)),
  );
  await constrained.interpolate(workspace);
  await main.interpolate(workspace);
  return { constrained, batch: await buildBatchColumn(workspace, rows, seed) };
}

async function buildBatchColumn(workspace: Workspace, rows: number, seed: Uint8Array): Promise<PolynomialTable> {
  const shape = { columns: 3, traceLength: rows, randomizers: rows, inPlace: true };
  const batch = new PolynomialTable(workspace, 'the batch randomizer', shape);
  const values = randomExtensionColumn(seed, STREAM.batchColumn, rows);
  await workspace.alone((feeder) => batch.values.write(feeder, { column: 0, row: 0 }, values));
  for (const column of values) column.fill(0n);
  await batch.setRandomizers(
    workspace,
    randomExtensionColumn(seed, STREAM.auxRandomizer(CONSTRAINED_AUX_COLUMNS), rows),
  );
  await batch.interpolate(workspace);
  return batch;
}
