import type { KernelCall, KernelName, Region } from '../../../src/backend/kernels.js';
import type { Dispatch } from '../../../src/backend/webgpu/dispatch.js';
import { DOT_LEFT, DOT_RIGHT } from '../../../src/backend/webgpu/geometry.js';
import { sizesFor } from '../../../src/backend/webgpu/limits.js';
import { Planner } from '../../../src/backend/webgpu/planner.js';
import { RATE } from '../../../src/hash/tip5-constants.js';
import { idleDevice } from './counted-work.js';
import {
  circuitCostPerWord,
  dotCostPerProduct,
  tip5Costs,
  transformCostPerPoint,
  transformPasses,
  type Shapes,
} from './unit-costs.js';

/** 72 compute units of 64 lanes at the game clock of 2,015 MHz. */
export const MODEL_GPU = {
  name: 'Radeon RX 6800 XT',
  instructionsPerSecond: 72 * 64 * 2.015e9,
  bytesPerSecond: 512e9,
  /** An assumption: the barrier between two dispatches, and the launch of the second. */
  secondsPerDispatch: 5e-6,
};

interface Work {
  unit: string;
  units: number;
  instructions: number;
  /** Loaded and stored, as if no cache held any. */
  words: number;
}

export interface ModelRow extends Work {
  dispatches: number;
  seconds: number;
}

function cells({ columns, rows }: Region): number {
  return columns * rows;
}

function workOf(call: KernelCall, shapes: Shapes, dispatches: readonly Dispatch[]): Work {
  const hashing = (units: number, words: number): Work => {
    return { unit: 'permutations', units, instructions: units * tip5Costs(shapes.absorb).permutation, words };
  };
  switch (call.kernel) {
    case 'absorb': {
      const blocks = Math.floor(call.source.columns / RATE) + Number(call.last);
      return hashing(blocks * call.source.rows, cells(call.source) + 2 * cells(call.state));
    }
    case 'merkle':
      return hashing(call.nodes.rows / 2 - 1, 1.5 * cells(call.nodes));
    case 'evaluate':
    case 'interpolate': {
      const [points, log2Rows] = [cells(call.target), Math.log2(call.target.rows)];
      const instructions = points * transformCostPerPoint(shapes.ntt, log2Rows, call.kernel === 'interpolate');
      const words = cells(call.source) + (2 * transformPasses(log2Rows) - 1) * points;
      return { unit: 'butterflies', units: (points * log2Rows) / 2, instructions, words };
    }
    case 'circuit': {
      const units = call.codeLength * call.outputs.rows;
      // About half of the words name an input or a register outside workgroup memory.
      return { unit: 'code words', units, instructions: units * circuitCostPerWord(shapes.circuit), words: units / 2 };
    }
    case 'dot': {
      const units = cells(call.left) * call.right.columns;
      // A tile that overhangs does the work of a whole one. Each part's sums are stored and loaded again.
      const [{ args }] = dispatches;
      const partRows = args.partRows as number;
      const done = (args.leftTiles as number) * DOT_LEFT * (args.rightTiles as number) * DOT_RIGHT * call.left.rows;
      const words = done / DOT_LEFT + done / DOT_RIGHT + 2 * cells(call.target) * Math.ceil(call.left.rows / partRows);
      return { unit: 'products', units, instructions: done * dotCostPerProduct(shapes.dot, partRows), words };
    }
    default: {
      // The planner's own estimate serves for the kernels that take little of the time.
      const instructions = dispatches.reduce((sum, { groups, groupCost }) => sum + groups * groupCost, 0);
      const units = cells(call.target);
      return { unit: 'cells', units, instructions, words: (call.kernel === 'copy' ? 2 : 3) * units };
    }
  }
}

/** Each call takes the longer of its instructions at the full issue rate and its words at the memory's bandwidth. */
export function modelTime(calls: readonly KernelCall[], shapes: Shapes): Map<KernelName, ModelRow> {
  const planner = new Planner(idleDevice(), sizesFor('hardware'));
  const rows = new Map<KernelName, ModelRow>();
  for (const call of calls) {
    const dispatches = [...planner.plan(call)];
    const { unit, units, instructions, words } = workOf(call, shapes, dispatches);
    const row = rows.get(call.kernel) ?? { unit, units: 0, instructions: 0, words: 0, dispatches: 0, seconds: 0 };
    row.units += units;
    row.instructions += instructions;
    row.words += words;
    row.dispatches += dispatches.length;
    row.seconds += Math.max(instructions / MODEL_GPU.instructionsPerSecond, (8 * words) / MODEL_GPU.bytesPerSecond);
    row.seconds += dispatches.length * MODEL_GPU.secondsPerDispatch;
    rows.set(call.kernel, row);
  }
  return rows;
}
