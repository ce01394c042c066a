// From static counts and trip counts to the instructions that a thread runs for one unit of work. Where a kernel
// branches, both sides are counted, so these are upper bounds.
import { DOT_LEFT, DOT_RIGHT, STAGE_LAYERS, THREADS } from '../../../src/backend/webgpu/geometry.js';
import { sizesFor } from '../../../src/backend/webgpu/limits.js';
import { passLayers, stageLayers } from '../../../src/backend/webgpu/transform.js';
import { ROUNDS } from '../../../src/hash/tip5-constants.js';
import type { CodeShape } from './machine-code.js';

const WAVE_THREADS = 32;
const POINTS_PER_THREAD = 2 ** STAGE_LAYERS;
const { NTT_THREADS, DOT_STEP, DOT_UNROLLED } = sizesFor('hardware');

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

/**
 * An instruction with its operands takes one trip of the outer loop or of the loop over terms for each two words. The
 * third loop is an inverse, which is rare, and counts as any other instruction.
 */
export function circuitCostPerWord(circuit: CodeShape): number {
  const [instruction, term, inverse] = longestLoops(circuit);
  return Math.max(instruction - term - inverse, term) / 2;
}

/**
 * The longest loop of `dot` is a step of its rows, and the loop inside it takes a few of them. The code outside runs
 * once for each part of the rows.
 */
export function dotCostPerProduct(dot: CodeShape, partRows: number): number {
  const [step, rows] = longestLoops(dot);
  const perStep = step + (DOT_STEP / DOT_UNROLLED - 1) * rows;
  const productsPerRow = (DOT_LEFT * DOT_RIGHT) / THREADS;
  return (perStep / DOT_STEP + (dot.instructions - step) / partRows) / productsPerRow;
}
