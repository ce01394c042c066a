/** The nine tables, in the order of their columns. */
export const TABLE_NAMES = [
  'program',
  'processor',
  'opStack',
  'ram',
  'jumpStack',
  'hash',
  'cascade',
  'lookup',
  'u32',
] as const;

export type TableName = (typeof TABLE_NAMES)[number];

/** The rows of each table, before padding. */
export type TableHeights = Readonly<Record<TableName, number>>;

/** The lookup table has a row for every byte. */
export const LOOKUP_HEIGHT = 256;

/** The first of the tables with the most rows. */
export function tallestTable(heights: TableHeights): TableName {
  return TABLE_NAMES.reduce((tallest, name) => (heights[name] > heights[tallest] ? name : tallest));
}

export function log2PaddedHeightOf(heights: TableHeights): number {
  return 32 - Math.clz32(heights[tallestTable(heights)] - 1);
}
