// A machine's memory is at most MACHINE_BASE_BYTES + 8·arenaWords + workspaceBytes(largestTransformRows).
import { transformWorkspaceWords } from '../../wasm/workspace.js';

/** The module's own data, and the rounding up to whole pages. */
export const MACHINE_BASE_BYTES = 2 ** 19;

/** What the kernels other than transforms may use. */
export const BLOCK_WORKSPACE_BYTES = 2 ** 20;

/** For the longest target of `evaluate` or `interpolate`. */
export function workspaceBytes(largestTransformRows: number): number {
  return Math.max(BLOCK_WORKSPACE_BYTES, 8 * transformWorkspaceWords(largestTransformRows));
}
