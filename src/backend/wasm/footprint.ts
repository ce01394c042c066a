// A machine's memory is at most MACHINE_BASE_BYTES + 8·arenaWords + scratchBytes(largestTransformRows), for circuits
// of up to 20,000 registers.
import { DOT_SCRATCH_WORDS, transformScratchWords } from '../../runtime/scratch-sizes.js';

/** The module's own data, and the rounding up to whole pages. */
export const MACHINE_BASE_BYTES = 2 ** 17;

/** The kernels' scratch, given the longest target of `evaluate` or `interpolate`. */
export function scratchBytes(largestTransformRows: number): number {
  return 8 * Math.max(DOT_SCRATCH_WORDS, transformScratchWords(largestTransformRows));
}
