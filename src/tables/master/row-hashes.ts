import { sliceColumns, type Region } from '../../backend/kernels.js';
import { overlaps } from '../../backend/streaming/joined-table.js';
import type { Lane } from '../../backend/streaming/lane.js';
import { range, splitEvenly } from '../../backend/streaming/runs.js';
import type { ColumnSource, Table } from '../../backend/streaming/table.js';
import type { Workspace } from '../../backend/streaming/workspace.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { CAPACITY, RATE } from '../../hash/tip5-constants.js';
import { base, GENERATOR, rootOfUnity, type Felt } from '../../math/field.js';

/**
 * The FRI domain in cosets. Point i is row ⌊i / cosets⌋ of coset i mod cosets, and a table over the domain has the
 * columns of coset 0, then those of coset 1, and so on.
 */
export interface CosetLayout {
  readonly length: number;
  readonly cosets: number;
}

export function cosetOffset({ length }: CosetLayout, coset: number): Felt {
  return base.mul(GENERATOR, base.pow(rootOfUnity(length), coset));
}

/** Evaluates columns of the joined polynomials, from `first` on, into a region outside the input buffer. */
export async function evaluateColumns(
  lane: Lane,
  polynomials: readonly ColumnSource[],
  first: number,
  target: Region,
  offset: Felt,
): Promise<void> {
  for (const { part, column, at, count } of overlaps(polynomials, first, target.columns)) {
    for (const run of splitEvenly(count, lane.capacity('input', part.rows))) {
      const source = lane.region('input', run.count, part.rows);
      await part.load(lane, { column: column + run.first, row: 0 }, source);
      lane.run({ kernel: 'evaluate', source, target: sliceColumns(target, at + run.first, run.count), offset });
    }
  }
}

/** The hash of each row of the polynomials' values on the domain. Only one chunk of one coset exists at a time. */
export async function hashExtendedRows(
  workspace: Workspace,
  polynomials: readonly ColumnSource[],
  layout: CosetLayout,
): Promise<Table> {
  const rows = layout.length / layout.cosets;
  const digests = workspace.table('row hashes', DIGEST_WORDS * layout.cosets, rows);
  const columns = polynomials.reduce((sum, part) => sum + part.columns, 0);
  const chunks = splitEvenly(columns, RATE * Math.floor(workspace.capacity('output', rows) / RATE));
  await workspace.each(range(layout.cosets), async (coset, lane, step) => {
    const offset = cosetOffset(layout, coset);
    const state = lane.region('state', CAPACITY, rows);
    for (const { first, count } of chunks) {
      const source = lane.region('output', count, rows);
      await evaluateColumns(lane, polynomials, first, source, offset);
      const last = first + count === columns;
      lane.run({ kernel: 'absorb', source, state, first: first === 0, last });
      if (!last) await step(count / columns);
    }
    await digests.save(lane, sliceColumns(state, 0, DIGEST_WORDS), { column: DIGEST_WORDS * coset, row: 0 });
  });
  return digests;
}
