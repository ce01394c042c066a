// Divides columns among jobs so that no two of them need the same tiles.
import { overlaps, partsOf } from './joined-matrix.js';
import { splitEvenly, type Run } from '../math/runs.js';
import type { ColumnSource } from './matrix.js';

/** Chunks of the runs, each at most `width` wide and within one part. Those of an indivisible part are one job. */
export function columnJobs(source: ColumnSource, runs: readonly Run[], width: number): Run[][] {
  const parts = partsOf(source);
  const jobs: Run[][] = [];
  let last: ColumnSource | undefined;
  for (const run of runs) {
    for (const { part, at, count } of overlaps(parts, run.first, run.count)) {
      for (const chunk of splitEvenly(count, width)) {
        if (part !== last || !part.indivisible) jobs.push([]);
        jobs[jobs.length - 1].push({ first: run.first + at + chunk.first, count: chunk.count });
        last = part;
      }
    }
  }
  return jobs;
}

/** All columns in runs of at most `width`, for jobs. A run ends inside an indivisible part only if it must. */
export function wideRuns(source: ColumnSource, width: number): Run[] {
  const parts = partsOf(source);
  const runs: Run[] = [];
  for (let first = 0; first < source.columns; first += runs[runs.length - 1].count) {
    const { part, at, count } = overlaps(parts, first, width).at(-1)!;
    runs.push({ first, count: part.indivisible && count < part.columns && at > 0 ? at : at + count });
  }
  return runs;
}
