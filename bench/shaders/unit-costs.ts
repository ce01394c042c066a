// From static counts and trip counts to the instructions that a thread runs for one unit of work. Where a kernel
// branches, both sides are counted, so these are upper bounds.
import { DOT_LEFT, DOT_RIGHT, STAGE_LAYERS } from '../../src/backend/webgpu/geometry.js';
import { overridesFor } from '../../src/backend/webgpu/limits.js';
import { passLayers, stageLayers } from '../../src/backend/webgpu/transform.js';
import { ROUNDS } from '../../src/hash/tip5-constants.js';
import type { CodeShape } from './machine-code.js';

const WAVE_THREADS = 32;
const POINTS_PER_THREAD = 2 ** STAGE_LAYERS;
const { NTT_THREADS } = overridesFor('hardware');

export type Shapes = Readonly<Record<'absorb' | 'ntt' | 'circuit' | 'dot', CodeShape>>;

function longestLoops({ loops }: CodeShape): number[] {
  return loops.toSorted((a, b) => b - a);
}

/** The longest loop of `absorb` takes in one block of words, and the loop inside it is a round. */
export function tip5Costs(absorb: CodeShape): { round: number; permutation: number } {
  const [block, round] = longestLoops(absorb);
  return { round, permutation: block + (ROUNDS - 1) * round };
}

export function transformPasses(log2Rows: number): number {
  return passLayers(log2Rows, NTT_THREADS).length;
}

/**
 * A thread has 16 points. In each pass it runs all code outside the longest loop once, and that loop once for each
 * stage. Only one wave of a workgroup zeroes its memory. An inverse transform ends with the last loop, once a point.
 */
export function transformCostPerPoint(ntt: CodeShape, log2Rows: number, inverse: boolean): number {
  const [stage] = longestLoops(ntt);
  const zeroing = ntt.beforeFirstBarrier;
  const pass = ntt.instructions - stage - zeroing + (zeroing * WAVE_THREADS) / NTT_THREADS;
  const scaling = inverse ? (POINTS_PER_THREAD - 1) * ntt.loops.at(-1)! : 0;
  return (transformPasses(log2Rows) * pass + stageLayers(log2Rows).length * stage + scaling) / POINTS_PER_THREAD;
}

/** An instruction with its operands takes one trip of the outer loop or of the inner loop for each two words. */
export function circuitCostPerWord(circuit: CodeShape): number {
  const [instruction, step] = longestLoops(circuit);
  return Math.max(instruction - step, step) / 2;
}

/** The second longest loop of `dot` is one row of a tile. The rest of the loop around it runs once in 15 rows. */
export function dotCostPerProduct(dot: CodeShape): number {
  const [block, row] = longestLoops(dot);
  return (row + (block - row) / 15) / (DOT_LEFT * DOT_RIGHT);
}
