// The scratch memory of the module's functions. The build passes these sizes on to them.

/** The twiddle factors that a transform holds at once: 128 KiB stay in a second-level cache. */
export const TWIDDLE_WORDS = 2 ** 14;

/** For `evaluate` and `interpolate`: the twiddle factors, and a copy of one column. */
export function transformWorkspaceWords(rows: number): number {
  return TWIDDLE_WORDS + rows;
}
