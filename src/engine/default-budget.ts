import { spareMemoryBytes } from '#platform/memory';

/** A payment's largest proof fits this, with storage. */
const LEAST_DEFAULT_BUDGET = 256 * 2 ** 20;

/** The memory budget where the caller gives none. */
export function defaultBudgetBytes(): number {
  return Math.max(spareMemoryBytes(), LEAST_DEFAULT_BUDGET);
}
