// The scratch memory of the module's functions. The build passes these sizes on to them.

/** The twiddle factors that a transform holds at once: 128 KiB stay in a second-level cache. */
export const TWIDDLE_WORDS = 2 ** 14;

/** A cache line, which a transform leaves after each of up to 64 rows of inputs. */
export const SKEW_WORDS = 8;

/** For `evaluate` and `interpolate`: the twiddle factors, and a copy of one column or of the words that they apply to. */
export function transformScratchWords(rows: number): number {
  return TWIDDLE_WORDS + Math.max(rows, TWIDDLE_WORDS / 2) + 64 * SKEW_WORDS;
}

/** `dot` takes this many rows at once, and no more, so that its sums stay exact. */
export const DOT_BLOCK_ROWS = 256;

/** The right-hand columns that `dot` holds at once, a multiple of 3. They too stay in a second-level cache. */
export const DOT_PANEL_COLUMNS = 27;

/** Six doubles for each word of the panel, and of two left-hand columns. */
export const DOT_SCRATCH_WORDS = 6 * DOT_BLOCK_ROWS * (DOT_PANEL_COLUMNS + 2);

const CIRCUIT_BLOCK_ROWS = 128;

/** How `circuit` cuts its rows: into shorter blocks where its registers would take more room than `dot` does. */
export function circuitBlocks(registers: number): { blockRows: number; scratchWords: number } {
  const pairs = Math.floor(DOT_SCRATCH_WORDS / (registers + 1) / 2);
  const blockRows = Math.min(CIRCUIT_BLOCK_ROWS, 2 * Math.max(1, pairs));
  return { blockRows, scratchWords: blockRows * (registers + 1) };
}
