import { sliceColumns } from '../../backend/kernels.js';
import { columnJobs } from '../../streaming/column-jobs.js';
import { blockOf, readable } from '../../streaming/in-place.js';
import { JoinedMatrix } from '../../streaming/joined-matrix.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { CAPACITY, RATE } from '../../hash/tip5-constants.js';
import type { CosetCache } from './coset-cache.js';
import { cosetOffset, type CosetLayout } from './row-hashes.js';

/** Few enough that a block of them stays in a core's cache between its copy and its hashing. */
const ABSORBED_COLUMNS = 2 * RATE;

/** A coset, and the matrix that holds its values for now. */
interface Placement {
  readonly coset: number;
  readonly values: Matrix;
}

/**
 * Like `hashExtendedRows`, for a cache that is not empty. The cache's matrices serve all cosets in turn, and last the
 * ones that they keep. In each turn, one pass evaluates columns into them, and another hashes their rows. So no two
 * jobs need the same words, and there are jobs for any number of workers.
 */
export async function hashRowsThroughCache(
  workspace: Workspace,
  [cached, ...others]: readonly ColumnSource[],
  layout: CosetLayout,
  cache: CosetCache,
): Promise<Matrix> {
  const rows = layout.length / layout.cosets;
  const digests = workspace.matrix('row hashes', DIGEST_WORDS * layout.cosets, rows);
  const spare = [...cache].map(() => others.map(({ columns }) => workspace.matrix('values on a coset', columns, rows)));
  const matrices = [...cache.values()].map((matrix, index) => new JoinedMatrix([matrix, ...spare[index]]));
  const uncached = range(layout.cosets).filter((coset) => !cache.has(coset));
  const turns = splitEvenly(uncached.length, cache.size).map(({ first, count }) =>
    uncached.slice(first, first + count),
  );
  for (const cosets of [...turns, [...cache.keys()]]) {
    const placements = cosets.map((coset, index) => ({ coset, values: matrices[index] }));
    await evaluateColumns(workspace, [cached, ...others], layout, placements);
    await hashRows(workspace, placements, digests);
  }
  for (const matrix of spare.flat()) matrix.free();
  return digests;
}

function evaluateColumns(
  workspace: Workspace,
  polynomials: readonly ColumnSource[],
  layout: CosetLayout,
  placements: readonly Placement[],
): Promise<void> {
  const rows = layout.length / layout.cosets;
  let columnsBefore = 0;
  const jobs = polynomials.flatMap((matrix) => {
    const before = (columnsBefore += matrix.columns) - matrix.columns;
    const width = Math.min(workspace.capacity('input', matrix.rows), workspace.capacity('output', rows));
    return columnJobs(matrix, [{ first: 0, count: matrix.columns }], width).map((chunks) => ({
      matrix,
      before,
      chunks,
    }));
  });
  return workspace.each(jobs, async ({ matrix, before, chunks }, feeder) => {
    for (const chunk of chunks) {
      const source = await readable(feeder, matrix, blockOf(chunk, matrix.rows), 'input');
      const target = feeder.region('output', chunk.count, rows);
      for (const { coset, values } of placements) {
        feeder.run({ kernel: 'evaluate', source, target, offset: cosetOffset(layout, coset) });
        await values.save(feeder, target, { column: before + chunk.first, row: 0 });
      }
    }
  });
}

function hashRows(workspace: Workspace, placements: readonly Placement[], digests: Matrix): Promise<void> {
  const { rows } = digests;
  const blockRows = workspace.tileRows!;
  const jobs = placements.flatMap((placement) =>
    splitEvenly(rows, blockRows).map(({ first: row }) => ({ ...placement, row })),
  );
  return workspace.each(jobs, async ({ coset, values, row }, feeder) => {
    const state = feeder.region('state', CAPACITY, blockRows);
    for (const { first: column, count: columns } of splitEvenly(values.columns, ABSORBED_COLUMNS)) {
      const source = await readable(feeder, values, { column, row, columns, rows: blockRows }, 'input');
      feeder.run({ kernel: 'absorb', source, state, first: column === 0, last: column + columns === values.columns });
    }
    await digests.save(feeder, sliceColumns(state, 0, DIGEST_WORDS), { column: DIGEST_WORDS * coset, row });
  });
}
