// The prover's passes, between arrays on the host. A table is given as the coefficients of its word columns.
import { range, splitEvenly } from '../../math/runs.js';
import { JoinedSource } from '../../streaming/joined-matrix.js';
import { hostColumns, zeroExtended, type ColumnSource, type Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { copyRuns } from '../../math/packed/words.js';
import { buildAuxTable } from '../../tables/master/aux-table.js';
import type { MasterTableOptions } from '../../tables/master/main-table.js';
import { evaluateAtBasePoints, evaluateAtExtensionPoints } from '../../tables/master/point-values.js';
import { PolynomialTable } from '../../tables/master/polynomial-table.js';
import { columnEvaluator, hashExtendedRows, type CosetLayout } from '../../tables/commitment/row-hashes.js';
import { sumColumns } from '../../tables/master/weighted-sums.js';

export type WordColumns = readonly BigUint64Array[];

/** Adjacent columns of one length. The last aux column is longer than the others. */
export function byLength(columns: WordColumns): WordColumns[] {
  const end = columns.findIndex((column) => column.length !== columns[0].length);
  return end < 0 ? [columns] : [columns.slice(0, end), ...byLength(columns.slice(end))];
}

function asOneSource(polynomials: WordColumns): ColumnSource {
  const rows = Math.max(...polynomials.map((column) => column.length));
  return new JoinedSource(byLength(polynomials).map((part) => zeroExtended(hostColumns(part), rows)));
}

export async function readMatrix(matrix: Matrix): Promise<BigUint64Array[]> {
  const columns = range(matrix.columns).map(() => new BigUint64Array(matrix.rows));
  // One column at a time bounds a GPU's staging.
  for (const [column, words] of columns.entries()) await matrix.read({ column, row: 0 }, [words]);
  return columns;
}

/** Five words for each point of the domain, in its order. */
export async function hashRows(
  workspace: Workspace,
  polynomials: WordColumns,
  layout: CosetLayout,
): Promise<BigUint64Array> {
  const byCoset = await readMatrix(await hashExtendedRows(workspace, byLength(polynomials).map(hostColumns), layout));
  const digests = new BigUint64Array(DIGEST_WORDS * layout.length);
  byCoset.forEach((words, first) =>
    copyRuns(words.length, 1, { words }, { words: digests, first, step: byCoset.length }),
  );
  return digests;
}

/** For each point, the value of each word column. */
export async function rowsAt(
  workspace: Workspace,
  polynomials: WordColumns,
  points: readonly Felt[],
): Promise<BigUint64Array[]> {
  // The rows of one turn lie in a matrix, which may take a quarter of the budget.
  const mostPoints = Math.floor(workspace.ledger.budgetBytes / 4 / (8 * polynomials.length));
  const turns: BigUint64Array[][] = [];
  for (const { first, count } of splitEvenly(points.length, Math.min(points.length, mostPoints))) {
    const values = await evaluateAtBasePoints(workspace, asOneSource(polynomials), points.slice(first, first + count));
    turns.push(await values.read());
  }
  return turns.flat();
}

export async function extensionRowAt(workspace: Workspace, polynomials: WordColumns, point: XFelt): Promise<XFelt[]> {
  const [row] = await (await evaluateAtExtensionPoints(workspace, asOneSource(polynomials), [point])).read();
  return row;
}

/** The three word columns of the sum, for one weight on each word column. */
export async function weigh(
  workspace: Workspace,
  polynomials: WordColumns,
  weights: readonly XFelt[],
): Promise<BigUint64Array[]> {
  return readMatrix(await sumColumns(workspace, asOneSource(polynomials), [{ first: 0, weights }]));
}

/** The aux table's coefficients, from the main table's. */
export async function extendMain(
  workspace: Workspace,
  polynomials: WordColumns,
  challenges: readonly XFelt[],
  options: MasterTableOptions,
): Promise<BigUint64Array[]> {
  const { traceLength, traceRandomizers: randomizers } = options;
  const main = new PolynomialTable(workspace, 'the main table', {
    ...options,
    columns: polynomials.length,
    randomizers,
  });
  await workspace.each(
    splitEvenly(polynomials.length, workspace.capacity('output', traceLength)),
    async (run, feeder) => {
      const values = feeder.region('output', run.count, traceLength);
      await columnEvaluator(feeder, [hostColumns(polynomials)])(run.first, values, 1n);
      await main.values.save(feeder, values, { column: run.first, row: 0 });
    },
  );
  await main.setRandomizers(
    workspace,
    polynomials.map((column) => column.slice(traceLength)),
  );
  const { constrained, batch } = await buildAuxTable(workspace, main, challenges, options);
  return [...(await readMatrix(constrained.coefficients)), ...(await readMatrix(batch.coefficients))];
}
