import { sliceRows } from '../../backend/kernels.js';
import { fillBlock, liesOnDevice, readable, splitAtBuffers } from '../../streaming/in-place.js';
import { wideRuns } from '../../streaming/column-jobs.js';
import { partsOf } from '../../streaming/joined-matrix.js';
import { TILE_COLUMNS } from '../../streaming/tiled-matrix.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { extension, extensionAt, type XFelt } from '../../math/extension.js';
import { base, type Felt } from '../../math/field.js';

/** The most columns of powers that one job makes: a multiple of 3. */
export const MAX_POINT_WORDS = 240;

/** Polynomials evaluated at some points. `read` is separate, so that several results can share one readback. */
export interface PointValues<Value> {
  /** For each point, the value of each column. It frees the result on the device. */
  read(): Promise<Value[]>;
}

/**
 * Evaluates by a product with the powers of the points. The result has a row for each polynomial, and `words` columns a
 * point.
 */
async function multiplyByPowers(
  workspace: Workspace,
  polynomials: ColumnSource,
  points: readonly Felt[],
  words: 1 | 3,
): Promise<Matrix> {
  const result = workspace.matrix('values at points', points.length, polynomials.columns, Infinity);
  const pointWords = Math.min(points.length, MAX_POINT_WORDS);
  const direct = liesOnDevice(polynomials) && result.place?.({ column: 0, row: 0 }, result.columns, result.rows);
  const grain = partsOf(polynomials)[0].indivisible ? TILE_COLUMNS : 1;
  let width = grain * Math.ceil(polynomials.columns / workspace.workers / grain);
  while (!direct && width > 1 && workspace.capacity('state', width) < pointWords) width = Math.ceil(width / 2);
  const blockRows = workspace.blockRows(
    polynomials.rows,
    (rows) =>
      (direct || width <= workspace.capacity('input', rows)) && pointWords <= workspace.capacity('output', rows),
  );
  const jobs = splitEvenly(points.length, pointWords).flatMap((some) =>
    wideRuns(polynomials, width).map((columns) => ({ some, columns })),
  );
  await workspace.each(jobs, async ({ some, columns }, feeder) => {
    const ratios = points.slice(some.first, some.first + some.count);
    const factors = range(some.count / words).map((point) =>
      words === 1 ? extension.lift(ratios[point]) : extensionAt(ratios, 3 * point),
    );
    const strides = factors.map((factor) =>
      words === 1 ? extension.lift(base.pow(factor[0], blockRows)) : extension.pow(factor, blockRows),
    );
    let starts = factors.map(() => extension.one);
    const block = { column: some.first, row: columns.first, columns: some.count, rows: columns.count };
    await fillBlock(feeder, { matrix: result, block, standIn: 'state' }, async (target) => {
      feeder.run({ kernel: 'clear', target });
      for (const { first: row, count: rows } of splitEvenly(polynomials.rows, blockRows)) {
        const right = feeder.region('output', some.count, rows);
        feeder.run({
          kernel: 'powers',
          target: right,
          words,
          ratios,
          starts: starts.flatMap((s) => s.slice(0, words)),
        });
        for (const { first: column, count } of direct ? splitAtBuffers(polynomials, columns) : [columns]) {
          const left = await readable(feeder, polynomials, { column, row, columns: count, rows }, 'input');
          feeder.run({ kernel: 'dot', left, right, target: sliceRows(target, column - columns.first, count) });
        }
        starts = starts.map((start, point) => extension.mul(start, strides[point]));
        await feeder.checkpoint();
      }
    });
  });
  return result;
}

async function readAndFree(matrix: Matrix): Promise<BigUint64Array[]> {
  const columns = range(matrix.columns).map(() => new BigUint64Array(matrix.rows));
  await matrix.read({ column: 0, row: 0 }, columns);
  matrix.free();
  return columns;
}

export async function evaluateAtBasePoints(
  workspace: Workspace,
  polynomials: ColumnSource,
  points: readonly Felt[],
): Promise<PointValues<BigUint64Array>> {
  if (points.length === 0) return { read: async () => [] };
  const result = await multiplyByPowers(workspace, polynomials, points, 1);
  return { read: () => readAndFree(result) };
}

export async function evaluateAtExtensionPoints(
  workspace: Workspace,
  polynomials: ColumnSource,
  points: readonly XFelt[],
): Promise<PointValues<XFelt[]>> {
  const result = await multiplyByPowers(workspace, polynomials, points.flat(), 3);
  return {
    async read() {
      const words = await readAndFree(result);
      return points.map((_, point) =>
        range(polynomials.columns).map((c) => [words[3 * point][c], words[3 * point + 1][c], words[3 * point + 2][c]]),
      );
    },
  };
}

/** The values of extension columns, from those of their three word columns: a + b·x + c·x². */
export function joinWordValues(values: readonly XFelt[]): XFelt[] {
  const timesX = (value: XFelt): XFelt => extension.mul(value, [0n, 1n, 0n]);
  return range(values.length / 3).map((column) =>
    values.slice(3 * column, 3 * column + 3).reduceRight((sum, value) => extension.add(timesX(sum), value)),
  );
}
