import { range } from '../../math/runs.js';
import type { Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import type { CosetLayout } from './row-hashes.js';

/** Every FRI domain has these cosets, and the quotient takes them first. */
export const CACHEABLE_COSETS = 4;

/** Values that a commitment computed, by their coset in its `CosetLayout`, whose cosets are then N rows long. */
export type CosetCache = ReadonlyMap<number, Matrix>;

export function allocateCosetCache(
  workspace: Workspace,
  { length, cosets }: CosetLayout,
  columns: number,
  count: number,
): CosetCache {
  const matrix = (): Matrix => workspace.wideMatrix('a cached coset', columns, length / cosets);
  return new Map(range(count).map((index) => [(index * cosets) / CACHEABLE_COSETS, matrix()]));
}

/** The row at a point of the domain, if its coset is cached. */
export function cachedRow(
  cache: CosetCache,
  { cosets }: CosetLayout,
  index: number,
): Promise<BigUint64Array> | undefined {
  const matrix = cache.get(index % cosets);
  return matrix?.gather(range(matrix.columns).map((column) => ({ column, row: Math.floor(index / cosets) })));
}
