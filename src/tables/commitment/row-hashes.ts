import { sliceColumns, type Region } from '../../backend/kernels.js';
import { overlaps, partsOf } from '../../streaming/joined-matrix.js';
import type { Feeder } from '../../streaming/feeder.js';
import { range, splitEvenly, type Run } from '../../math/runs.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { CAPACITY, RATE } from '../../hash/tip5-constants.js';
import { base, GENERATOR, rootOfUnity, type Felt } from '../../math/field.js';

/**
 * The FRI domain in cosets. Point i is row ⌊i / cosets⌋ of coset i mod cosets, and a matrix over the domain has the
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
export type EvaluateColumns = (first: number, target: Region, offset: Felt) => Promise<void>;

/** Columns that the last call left in the input buffer are not loaded again, so nothing else may use it meanwhile. */
export function columnEvaluator(feeder: Feeder, polynomials: readonly ColumnSource[]): EvaluateColumns {
  const parts = polynomials.flatMap(partsOf);
  let loaded: Run | undefined;
  return async (first, target, offset) => {
    for (const { part, column, at, count } of overlaps(parts, first, target.columns)) {
      const place = part.place?.({ column, row: 0 }, count, part.rows);
      if (place) {
        feeder.run({ kernel: 'evaluate', source: place, target: sliceColumns(target, at, count), offset });
        continue;
      }
      for (const run of splitEvenly(count, feeder.capacity('input', part.rows))) {
        const source = feeder.region('input', run.count, part.rows);
        if (loaded?.first !== first + at + run.first || loaded.count !== run.count) {
          await part.load(feeder, { column: column + run.first, row: 0 }, source, 'shared');
          loaded = { first: first + at + run.first, count: run.count };
        }
        feeder.run({ kernel: 'evaluate', source, target: sliceColumns(target, at + run.first, run.count), offset });
      }
    }
  };
}

export interface HashingOptions {
  /** A job takes this many cosets through each chunk, which saves loading it again. */
  readonly bundle?: number;
  /** For some cosets, a matrix that keeps the values of the first columns. */
  readonly cache?: ReadonlyMap<number, Matrix>;
}

/** The hash of each row of the polynomials' values on the domain. Only one chunk of one coset exists at a time. */
export async function hashExtendedRows(
  workspace: Workspace,
  polynomials: readonly ColumnSource[],
  layout: CosetLayout,
  { bundle = 1, cache }: HashingOptions = {},
): Promise<Matrix> {
  const rows = layout.length / layout.cosets;
  const digests = workspace.matrix('row hashes', DIGEST_WORDS * layout.cosets, rows);
  const columns = polynomials.reduce((sum, part) => sum + part.columns, 0);
  const loadable = bundle > 1 ? Math.max(RATE, workspace.capacity('input', polynomials[0].rows)) : Infinity;
  const width = Math.min(loadable, workspace.capacity('output', rows));
  await workspace.each(splitEvenly(layout.cosets, bundle), async (cosets, feeder) => {
    const evaluate = columnEvaluator(feeder, polynomials);
    const states = feeder.region('state', CAPACITY * cosets.count, rows);
    const offsets = range(cosets.count).map((coset) => cosetOffset(layout, cosets.first + coset));
    for (const { first, count } of splitEvenly(columns, width - (width % RATE))) {
      const source = feeder.region('output', count, rows);
      const last = first + count === columns;
      for (const [coset, offset] of offsets.entries()) {
        const state = sliceColumns(states, CAPACITY * coset, CAPACITY);
        await evaluate(first, source, offset);
        feeder.run({ kernel: 'absorb', source, state, first: first === 0, last });
        const kept = cache?.get(cosets.first + coset);
        if (kept && first < kept.columns) {
          await kept.save(feeder, sliceColumns(source, 0, Math.min(count, kept.columns - first)), {
            column: first,
            row: 0,
          });
        }
        const to = { column: DIGEST_WORDS * (cosets.first + coset), row: 0 };
        if (last) await digests.save(feeder, sliceColumns(state, 0, DIGEST_WORDS), to);
        await feeder.checkpoint();
      }
    }
  });
  return digests;
}
