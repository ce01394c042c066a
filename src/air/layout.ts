import type { TableName } from '../vm/heights.js';

/** Main columns that the VM's trace fills. The lowering columns follow them. */
export const BASE_COLUMNS = 149;
export const MAIN_COLUMNS = 379;

/** Aux columns that are running products, sums or evaluations. The lowering columns follow them. */
export const RECURRENCE_COLUMNS = 49;
/** Aux columns that constraints read: all but the last, which is the batch randomizer. */
export const CONSTRAINED_AUX_COLUMNS = 90;
export const AUX_COLUMNS = 91;

export const FIRST_MAIN_COLUMN: Readonly<Record<TableName, number>> = {
  program: 0,
  processor: 7,
  opStack: 46,
  ram: 50,
  jumpStack: 57,
  hash: 62,
  cascade: 129,
  lookup: 135,
  u32: 139,
};

export const FIRST_AUX_COLUMN: Readonly<Record<TableName, number>> = {
  program: 0,
  processor: 3,
  opStack: 14,
  ram: 16,
  jumpStack: 22,
  hash: 24,
  cascade: 44,
  lookup: 46,
  u32: 48,
};

/** The transcript gives the first 59 challenges; the others follow from those and the claim. */
export const SAMPLED_CHALLENGES = 59;
export const CHALLENGES = 63;

/** In the order in which they take their weights. */
export const CONSTRAINT_KINDS = ['initial', 'consistency', 'transition', 'terminal'] as const;

export type ConstraintKind = (typeof CONSTRAINT_KINDS)[number];

export const CONSTRAINT_COUNT = 611;

/**
 * A word column numbers the base-field words of a main row and an aux row side by side: main column i is word column
 * i, and an aux column takes three, of which this is the first.
 */
export function auxWordColumn(auxColumn: number): number {
  return MAIN_COLUMNS + 3 * auxColumn;
}

/** The word column after the constrained ones. In a quotient, it holds the point at which the row was evaluated. */
export const DOMAIN_COLUMN = MAIN_COLUMNS + 3 * CONSTRAINED_AUX_COLUMNS;
