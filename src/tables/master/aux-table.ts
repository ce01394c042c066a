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

/** Extends the main table under the challenges. Its coefficients are valid again afterwards. */
export async function buildAuxTable(
  workspace: Workspace,
  main: PolynomialTable,
  challenges: readonly XFelt[],
  options: MasterTableOptions,
): Promise<AuxTable> {
  const { traceLength: rows, traceRandomizers: randomizers, seed, inPlace } = options;
  const { auxRecurrences: recurrences, auxLowering: lowering } = proverCircuits();
  const circuits = [lowering.circuit, ...recurrences.flatMap(({ initial, step }) => [initial, step])];
  const read = new Set(circuits.flatMap((circuit) => circuit.inputs));
  const mainInputs = range(MAIN_COLUMNS).filter((column) => read.has(column));
  const transformShare = inPlace ? 0.15 : 0;
  await main.evaluateOn(workspace.part(transformShare), 1n, mainInputs);

  const constrained = new PolynomialTable(workspace, 'the aux table', {
    columns: 3 * CONSTRAINED_AUX_COLUMNS,
    traceLength: rows,
    randomizers,
    inPlace,
    residentColumns: options.residentAux,
  });
  const own = workspace.part(1 - 2 * transformShare);
  const target = constrained.values;
  const source = new JoinedSource([main.values, target]);
  const codeWords = recurrences.reduce((sum, { step }) => sum + step.code.length, 0);
  for (const group of recurrences) {
    const share = (0.45 * group.step.code.length) / codeWords;
    await runRecurrences(own.part(share), group, { challenges, source, rows, target });
  }
  await fillLoweringColumns(own.part(0.2), { lowering, challenges, source, rows, target });
  await constrained.setRandomizers(
    workspace,
    range(CONSTRAINED_AUX_COLUMNS).flatMap((c) => randomExtensionColumn(seed, STREAM.auxRandomizer(c), randomizers)),
  );
  await constrained.interpolate(own.part(0.35));
  await main.interpolate(workspace.part(transformShare));
  return { constrained, batch: await buildBatchColumn(workspace.part(0), rows, seed) };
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
