import { lookupByte, RATE, ROUND_CONSTANTS } from '../../hash/tip5-constants.js';
import { base, reduce } from '../../math/field.js';
import { sliceColumns, sliceRows, type KernelCall, type Kernels, type Region } from '../kernels.js';
import { CELL_COST, dispatch, PRODUCT_COST, seriesDispatch, threadGrid, type Dispatch, type Grid } from './dispatch.js';
import { WORKSPACE_BYTES } from './footprint.js';
import { DOT_LEFT, DOT_RIGHT, SBOX_ENTRIES, SCAN_RUN, SERIES_ROWS, THREADS } from './geometry.js';
import type { Overrides } from './limits.js';
import { Scratch, type Allocator } from './scratch.js';
import { Transforms } from './transform.js';

const PERMUTATION_COST = 300 * PRODUCT_COST;

/** Keeps a workgroup of `dot` short, and far from overflowing its sums. */
export const DOT_ROWS = 2 ** 16;

/** Keeps the upper levels of a scan within the workspace. */
const SCAN_ROWS = 2 ** 22;

function cellGrid({ columns, rows }: Region): Grid {
  return threadGrid(columns * rows, CELL_COST);
}

/** The first row and the row count of each piece. */
function* pieces(rows: number, pieceRows: number): Generator<[number, number]> {
  for (let first = 0; first < rows; first += pieceRows) yield [first, Math.min(pieceRows, rows - first)];
}

/** Turns a kernel call into dispatches, and holds the tables and the workspace that they need. */
export class Planner {
  readonly #transforms: Transforms;
  readonly #workspace: Scratch;
  #tip5Tables?: Region;

  constructor(
    readonly allocator: Allocator,
    readonly overrides: Overrides,
  ) {
    this.#transforms = new Transforms(allocator, overrides.NTT_THREADS);
    this.#workspace = new Scratch(allocator, 'workspace');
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
        return dot(call);
      case 'fold':
        return [fold(call)];
    }
  }

  #tables(): Region {
    if (this.#tip5Tables === undefined) {
      const sbox = Array.from({ length: SBOX_ENTRIES }, (_, byte) => BigInt(lookupByte(byte)));
      const words = BigUint64Array.from([...sbox, ...ROUND_CONSTANTS.map((constant) => reduce(constant << 64n))]);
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
    for (let width = nodes.rows / 4; width >= 1; width /= 2) {
      yield dispatch('merkle', threadGrid(width, PERMUTATION_COST), { tables: this.#tables(), nodes, width });
    }
  }

  #circuit({ code, codeLength, registers, constants, inputs, outputs }: Kernels['circuit']): Dispatch {
    const grid = threadGrid(outputs.rows, codeLength * PRODUCT_COST);
    const slowRegisters = Math.max(1, registers - this.overrides.FAST_REGISTERS);
    const room = Math.min(WORKSPACE_BYTES / 8, this.allocator.maxBufferWords);

    const spillRows = Math.min(grid.groups, Math.max(1, Math.floor(room / (slowRegisters * THREADS)))) * THREADS;
    const spill = this.#workspace.take(slowRegisters, spillRows);
    const args = { code, codeLength, constants, inputs, outputs, spill };
    return dispatch('circuit', { ...grid, groupLimit: spillRows / THREADS }, args);
  }

  *#scan({ steps, carry, target }: Kernels['scan']): Generator<Dispatch> {
    for (const [first, rows] of pieces(steps.rows, SCAN_ROWS)) {
      const heights = [rows];
      while (heights.at(-1)! > SCAN_RUN) heights.push(Math.ceil(heights.at(-1)! / SCAN_RUN));
      const upperRows = heights.reduce((sum, height) => sum + height) - rows;
      const workspace = this.#workspace.take(steps.columns, Math.max(1, upperRows));
      const levels = [sliceRows(steps, first, rows)];
      for (let depth = 1, row = 0; depth < heights.length; row += heights[depth++]) {
        levels.push(sliceRows(workspace, row, heights[depth]));
      }
      const sweep = (depth: number, upward: boolean): Dispatch =>
        dispatch('scan', threadGrid(Math.ceil(heights[depth] / SCAN_RUN), SCAN_RUN * 18 * PRODUCT_COST), {
          steps,
          levels: workspace,
          carry,
          output: sliceRows(target, first, rows),
          level: levels[depth],
          above: levels[depth + 1] ?? workspace,
          lowest: depth === 0,
          upward,
        });
      for (let depth = 0; depth < levels.length - 1; depth++) yield sweep(depth, true);
      for (let depth = levels.length - 1; depth >= 0; depth--) yield sweep(depth, false);
    }
  }
}

function* powers({ target, words, starts, ratios }: Kernels['powers']): Generator<Dispatch> {
  for (let column = 0; column < target.columns; column += words) {
    const end = column + words;
    yield seriesDispatch(sliceColumns(target, column, words), starts.slice(column, end), ratios.slice(column, end));
  }
}

function* dot({ left, right, target }: Kernels['dot']): Generator<Dispatch> {
  const rightTiles = Math.ceil(right.columns / DOT_RIGHT);
  const groups = Math.ceil(left.columns / DOT_LEFT) * rightTiles;
  for (const [first, rows] of pieces(left.rows, DOT_ROWS)) {
    const groupCost = ((rows + 4 * THREADS) * DOT_LEFT * DOT_RIGHT * PRODUCT_COST) / 2;
    const sides = { left: sliceRows(left, first, rows), right: sliceRows(right, first, rows) };
    yield dispatch('dot', { groups, groupCost }, { ...sides, output: target, rightTiles });
  }
}

function fold({ low, high, target, challenge, start, cosetRatio, rowRatio }: Kernels['fold']): Dispatch {
  const groupsPerCoset = Math.ceil(target.rows / SERIES_ROWS);
  const grid = { groups: (target.columns / 3) * groupsPerCoset, groupCost: SERIES_ROWS * 20 * PRODUCT_COST };
  const series = { start, cosetRatio, rowRatio, leap: base.pow(rowRatio, THREADS) };
  return dispatch('fold', grid, { low, high, output: target, challenge, groupsPerCoset, ...series });
}
