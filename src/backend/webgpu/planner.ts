import { RATE } from '../../hash/tip5-constants.js';
import { base } from '../../math/field.js';
import { sliceColumns, sliceRows, type KernelCall, type Kernels, type Region } from '../kernels.js';
import { CELL_COST, dispatch, PRODUCT_COST, seriesDispatch, threadGrid, type Dispatch, type Grid } from './dispatch.js';
import { SCRATCH_BYTES } from './footprint.js';
import { DOT_LEFT, DOT_RIGHT, SCAN_RUN, SERIES_COLUMNS, SERIES_ROWS, THREADS } from './geometry.js';
import type { Sizes } from './limits.js';
import { Scratch, type Allocator } from './scratch.js';
import { tip5Tables } from './tip5-tables.js';
import { Transforms } from './transform.js';

const PERMUTATION_COST = 300 * PRODUCT_COST;

/** The rows that a workgroup of `dot` takes: enough to repay its reductions, and few enough to keep it short. */
export const DOT_PART_ROWS = { least: 2 ** 8, most: 2 ** 12 } as const;

/** Workgroups that fill a large GPU. With fewer, a kernel waits for its slowest thread and not for throughput. */
const FILLING_GROUPS = 1024;

/** Levels of a Merkle tree up to this width leave most of a GPU idle, so a workgroup goes on through its subtree. */
export const NARROW_LEVEL = 64 * THREADS;

/** The most rows of a recurrence that are scanned at once. It keeps the upper levels of a scan within the scratch. */
const SCAN_ROWS = 2 ** 22;

function cellGrid({ columns, rows }: Region): Grid {
  return threadGrid(columns * rows, CELL_COST);
}

/** The start and the length of each piece. */
function* pieces(length: number, longest: number): Generator<[number, number]> {
  for (let first = 0; first < length; first += longest) yield [first, Math.min(longest, length - first)];
}

/** Turns a kernel call into dispatches, and holds Tip5's constants and the scratch that they need. */
export class Planner {
  readonly #transforms: Transforms;
  readonly #scratch: Scratch;
  readonly #scratchWords: number;
  #tip5Tables?: Region;

  constructor(
    readonly allocator: Allocator,
    readonly sizes: Sizes,
  ) {
    this.#transforms = new Transforms(allocator, sizes.NTT_THREADS);
    this.#scratch = new Scratch(allocator, 'scratch');
    this.#scratchWords = Math.min(SCRATCH_BYTES / 8, allocator.maxBufferWords);
  }

  /** Queue each dispatch before taking the next: planning may free a buffer that an earlier one uses. */
  plan(call: KernelCall): Iterable<Dispatch> {
    switch (call.kernel) {
      case 'clear':
        return [dispatch('clear', cellGrid(call.target), { output: call.target })];
      case 'copy': {
        const { source, target: output } = call;
        const steps = { sourceStep: source.step ?? 1, outputStep: output.step ?? 1 };
        return [dispatch('copy', cellGrid(output), { source, output, ...steps })];
      }
      case 'gather': {
        const { source, addresses, target: output } = call;
        return [dispatch('gather', cellGrid(output), { source: { buffer: source }, addresses, output })];
      }
      case 'addScaled': {
        const { source, target: output, factor } = call;
        return [dispatch('addScaled', cellGrid(output), { source, output, factor })];
      }
      case 'powers':
        return powers(call);
      case 'evaluate':
        return this.#transforms.evaluate(call);
      case 'interpolate':
        return this.#transforms.interpolate(call);
      case 'absorb':
        return [this.#absorb(call)];
      case 'merkle':
        return this.#merkle(call);
      case 'circuit':
        return [this.#circuit(call)];
      case 'scan':
        return this.#scan(call);
      case 'dot':
        return this.#dot(call);
      case 'fold':
        return [fold(call)];
    }
  }

  #tables(): Region {
    if (this.#tip5Tables === undefined) {
      const words = tip5Tables();
      const tables = new Scratch(this.allocator, 'Tip5 tables').take(1, words.length);
      this.allocator.write(tables, [words]);
      this.#tip5Tables = tables;
    }
    return this.#tip5Tables;
  }

  #absorb({ source, state, first, last }: Kernels['absorb']): Dispatch {
    const permutations = Math.floor(source.columns / RATE) + Number(last);
    const grid = threadGrid(source.rows, permutations * PERMUTATION_COST);
    return dispatch('absorb', grid, { tables: this.#tables(), source, state, first, last });
  }

  *#merkle({ nodes }: Kernels['merkle']): Generator<Dispatch> {
    for (let width = nodes.rows / 4; width >= 1;) {
      const levels = this.sizes.SUBTREES && width <= NARROW_LEVEL ? 1 + Math.log2(Math.min(width, THREADS)) : 1;
      const grid = threadGrid(width, ((levels + 1) / 2) * PERMUTATION_COST);
      yield dispatch('merkle', grid, { tables: this.#tables(), nodes, width, levels });
      width /= 2 ** levels;
    }
  }

  #circuit({ code, codeLength, registers, constants, inputs, outputs }: Kernels['circuit']): Dispatch {
    const grid = threadGrid(outputs.rows, codeLength * PRODUCT_COST);
    const slowRegisters = Math.max(1, registers - this.sizes.FAST_REGISTERS);
    const groupsWithRoom = Math.max(1, Math.floor(this.#scratchWords / (slowRegisters * THREADS)));
    const spillRows = Math.min(grid.groups, groupsWithRoom) * THREADS;
    const spill = this.#scratch.take(slowRegisters, spillRows);
    const args = { code, codeLength, constants, inputs, outputs, spill };
    return dispatch('circuit', { ...grid, groupLimit: spillRows / THREADS }, args);
  }

  *#scan({ steps, carry, target }: Kernels['scan']): Generator<Dispatch> {
    const recurrences = steps.columns / 6;
    for (const [first, rows] of pieces(steps.rows, Math.ceil(SCAN_ROWS / recurrences))) {
      const heights = [rows];
      while (heights.at(-1)! > SCAN_RUN) heights.push(Math.ceil(heights.at(-1)! / SCAN_RUN));
      const upperRows = heights.reduce((sum, height) => sum + height) - rows;
      const scratch = this.#scratch.take(steps.columns, Math.max(1, upperRows));
      const levels = [sliceRows(steps, first, rows)];
      for (let depth = 1, row = 0; depth < heights.length; row += heights[depth++]) {
        levels.push(sliceRows(scratch, row, heights[depth]));
      }
      const sweep = (depth: number, upward: boolean): Dispatch =>
        dispatch('scan', threadGrid(recurrences * Math.ceil(heights[depth] / SCAN_RUN), SCAN_RUN * 18 * PRODUCT_COST), {
          steps,
          levels: scratch,
          carry,
          output: sliceRows(target, first, rows),
          level: levels[depth],
          above: levels[depth + 1] ?? scratch,
          lowest: depth === 0,
          upward,
        });
      for (let depth = 0; depth < levels.length - 1; depth++) yield sweep(depth, true);
      for (let depth = levels.length - 1; depth >= 0; depth--) yield sweep(depth, false);
    }
  }

  /** The rows are cut into parts until there are workgroups enough. Their sums meet in the scratch. */
  *#dot({ left, right, target }: Kernels['dot']): Generator<Dispatch> {
    const [leftTiles, rightTiles] = [Math.ceil(left.columns / DOT_LEFT), Math.ceil(right.columns / DOT_RIGHT)];
    const tiles = leftTiles * rightTiles;
    const mostParts = Math.max(1, Math.floor(this.#scratchWords / (target.columns * target.rows)));
    const evenRows = Math.ceil(left.rows / Math.min(mostParts, Math.ceil(FILLING_GROUPS / tiles)));
    const partRows = Math.min(Math.max(evenRows, DOT_PART_ROWS.least), DOT_PART_ROWS.most);
    for (const [first, rows] of pieces(left.rows, mostParts * partRows)) {
      const count = Math.ceil(rows / partRows);
      const output = count === 1 ? target : this.#scratch.take(count * target.columns, target.rows);
      const groupCost = ((Math.min(rows, partRows) + 4) * DOT_LEFT * DOT_RIGHT * PRODUCT_COST) / 2;
      const sides = { left: sliceRows(left, first, rows), right: sliceRows(right, first, rows) };
      const args = { ...sides, output, leftTiles, rightTiles, partRows, adds: count === 1 };
      yield dispatch('dot', { groups: count * tiles, groupCost }, args);
      if (count === 1) continue;
      yield dispatch('sum', threadGrid(target.columns * target.rows, count * CELL_COST), {
        parts: output,
        output: target,
      });
    }
  }
}

function* powers({ target, words, starts, ratios }: Kernels['powers']): Generator<Dispatch> {
  for (const [first, columns] of pieces(target.columns, SERIES_COLUMNS)) {
    const end = first + columns;
    yield seriesDispatch(sliceColumns(target, first, columns), words, [
      starts.slice(first, end),
      ratios.slice(first, end),
    ]);
  }
}

function fold({ low, high, target, challenge, start, cosetRatio, rowRatio }: Kernels['fold']): Dispatch {
  const groupsPerCoset = Math.ceil(target.rows / SERIES_ROWS);
  const grid = { groups: (target.columns / 3) * groupsPerCoset, groupCost: SERIES_ROWS * 20 * PRODUCT_COST };
  const series = { start, cosetRatio, rowRatio, leap: base.pow(rowRatio, THREADS) };
  return dispatch('fold', grid, { low, high, output: target, challenge, groupsPerCoset, ...series });
}
