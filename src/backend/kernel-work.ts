// How much work the kernels do, in multiplications of the base field. Progress is counted and planned in this unit.
// The four prices are the ratios, rounded, of the times under "Wasm kernels" in docs/performance.md.
import { RATE } from '../hash/tip5-constants.js';
import type { KernelCall } from './kernels.js';

const PERMUTATION = 280;
const BUTTERFLY = 1;
const DOT_TERM = 0.5;
const BYTECODE_WORD = 0.35;

/** Coefficients beyond the number of points are first folded in, with a multiplication each. */
export function transformWork(columns: number, points: number, coefficients = points): number {
  return columns * (BUTTERFLY * (points / 2) * Math.log2(points) + Math.max(0, coefficients - points));
}

export function permutationWork(permutations: number): number {
  return PERMUTATION * permutations;
}

export function circuitWork(codeLength: number, rows: number): number {
  return BYTECODE_WORD * codeLength * rows;
}

export function dotWork(leftColumns: number, rightColumns: number, rows: number): number {
  return DOT_TERM * leftColumns * rightColumns * rows;
}

/** Kernels that touch each word only once count as nothing. */
export function workOf(call: KernelCall): number {
  switch (call.kernel) {
    case 'evaluate':
    case 'interpolate':
      return transformWork(call.target.columns, call.target.rows, call.source.rows);
    case 'absorb':
      return permutationWork(call.source.rows * (Math.floor(call.source.columns / RATE) + Number(call.last)));
    case 'merkle':
      return permutationWork(call.nodes.rows / 2);
    case 'circuit':
      return circuitWork(call.codeLength, call.outputs.rows);
    case 'dot':
      return dotWork(call.left.columns, call.right.columns, call.left.rows);
    default:
      return 0;
  }
}
