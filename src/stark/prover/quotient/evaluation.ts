import { DOMAIN_COLUMN, MAIN_COLUMNS } from '../../../air/layout.js';
import { proverCircuits } from '../../../air/prover-circuits.js';
import { quotientChallenges } from '../../../air/quotient.js';
import { sliceColumns, sliceRows } from '../../../backend/kernels.js';
import { columnJobs } from '../../../streaming/column-jobs.js';
import { blockOf, fillBlock, liesOnDevice, readable } from '../../../streaming/in-place.js';
import { JoinedSource } from '../../../streaming/joined-matrix.js';
import type { Feeder } from '../../../streaming/feeder.js';
import { bind, runOnRows, saveTo, type BoundCircuit } from '../../../streaming/row-pass.js';
import { range, type Run } from '../../../math/runs.js';
import { geometricColumn, type ColumnSource, type Matrix } from '../../../streaming/matrix.js';
import type { Workspace } from '../../../streaming/workspace.js';
import type { XFelt } from '../../../math/extension.js';
import { base, rootOfUnity, type Felt } from '../../../math/field.js';
import type { CosetCache } from '../../../tables/commitment/coset-cache.js';
import type { PolynomialTable } from '../../../tables/master/polynomial-table.js';
import type { CosetLayout } from '../../../tables/commitment/row-hashes.js';
import { columnOf, EIGHTHS, type QuotientDomain, type SmallCoset } from './domain.js';

export interface ConstrainedTables {
  readonly main: PolynomialTable;
  readonly aux: PolynomialTable;
  readonly layout: CosetLayout;
  /** Side by side, they have the columns of both tables. */
  readonly caches: readonly CosetCache[];
  readonly challenges: readonly XFelt[];
  readonly weights: readonly XFelt[];
}

/** The circuit of a part, for any points whose N-th power is that of `offset`. */
function partOn(part: number, offset: Felt, rows: number, { challenges, weights }: ConstrainedTables): BoundCircuit {
  const lastPoint = base.inverse(rootOfUnity(rows));
  const zerofierInverse = base.inverse(base.sub(base.pow(offset, rows), 1n));
  return bind(
    proverCircuits().quotientParts[part],
    quotientChallenges(challenges, weights, lastPoint, zerofierInverse),
  );
}

/** One extension column for each whole coset of each part; see `columnOf`. */
export async function evaluateOnWholeCosets(
  workspace: Workspace,
  domain: QuotientDomain,
  tables: ConstrainedTables,
): Promise<Matrix> {
  const { main, aux, layout, caches } = tables;
  const { rows, offsets, cosets } = domain;
  const parts = proverCircuits().quotientParts;
  const values = workspace.matrix('the quotient', columnOf(domain, parts.length, 0), rows);
  for (const [coset, offset] of offsets.entries()) {
    const cached = caches.flatMap((cache) => cache.get((EIGHTHS[coset] * layout.cosets) / 8) ?? []);
    const points = geometricColumn(offset, rootOfUnity(rows), rows);
    const source = new JoinedSource([...(cached.length > 0 ? cached : [main.values, aux.values]), points]);
    for (const [part, { inputs }] of parts.entries()) {
      if (coset >= cosets[part]) continue;
      if (cached.length === 0) {
        const ofMain = inputs.filter((column) => column < MAIN_COLUMNS);
        const ofAux = inputs.filter((column) => column < DOMAIN_COLUMN).slice(ofMain.length);
        await main.evaluateOn(workspace, offset, ofMain);
        await aux.evaluateOn(
          workspace,
          offset,
          ofAux.map((column) => column - MAIN_COLUMNS),
        );
      }
      await runOnRows(workspace, {
        circuit: partOn(part, offset, rows, tables),
        source,
        sink: saveTo(values, columnOf(domain, part, coset)),
      });
    }
  }
  return values;
}

/**
 * One extension column for each part, in memory, whose row 2i is its value at point i of the small coset. The odd rows
 * mean nothing. The tables' coefficients must be valid.
 */
export async function evaluateOnSmallCoset(
  workspace: Workspace,
  { rows }: QuotientDomain,
  small: SmallCoset,
  tables: ConstrainedTables,
): Promise<Matrix> {
  const polynomials = new JoinedSource([tables.main.coefficients, tables.aux.coefficients]);
  const pairs = await evaluateRowPairs(workspace, polynomials, small, rootOfUnity(rows));
  const source = new JoinedSource([pairs, geometricColumn(small.offset, rootOfUnity(pairs.rows), pairs.rows)]);
  const parts = range(proverCircuits().quotientParts.length);
  const values = workspace.matrix('the quotient on its small coset', 3 * parts.length, pairs.rows, Infinity);
  for (const part of parts) {
    const circuit = partOn(part, small.offset, rows, tables);
    await runOnRows(workspace, { circuit, source, sink: saveTo(values, 3 * part) });
  }
  pairs.free();
  return values;
}

/** Row 2i has the values at point i of the coset, and row 2i + 1 those one step of the trace further. */
async function evaluateRowPairs(
  workspace: Workspace,
  polynomials: ColumnSource,
  { offset, points }: SmallCoset,
  step: Felt,
): Promise<Matrix> {
  const pairs = workspace.matrix('the rows of the small coset', polynomials.columns, 2 * points);
  const width = Math.min(
    workspace.capacity('input', liesOnDevice(polynomials) ? 2 * points : polynomials.rows),
    Math.floor(workspace.capacity('output', points) / 2),
    workspace.sharedColumns(polynomials.columns),
  );
  const evaluateChunk = async (chunk: Run, feeder: Feeder): Promise<void> => {
    const { count } = chunk;
    const source = await readable(feeder, polynomials, blockOf(chunk, polynomials.rows), 'input');
    const values = feeder.region('output', 2 * count, points);
    const halves = [sliceColumns(values, 0, count), sliceColumns(values, count, count)];
    feeder.run({ kernel: 'evaluate', source, target: halves[0], offset });
    feeder.run({ kernel: 'evaluate', source, target: halves[1], offset: base.mul(offset, step) });
    await fillBlock(feeder, { matrix: pairs, block: blockOf(chunk, 2 * points), standIn: 'input' }, (both) =>
      halves.forEach((half, row) => {
        feeder.run({ kernel: 'copy', source: half, target: { ...sliceRows(both, row, points), step: 2 } });
      }),
    );
  };
  const jobs = columnJobs(polynomials, [{ first: 0, count: polynomials.columns }], width);
  await workspace.each(jobs, async (job, feeder) => {
    for (const chunk of job) await evaluateChunk(chunk, feeder);
  });
  return pairs;
}
