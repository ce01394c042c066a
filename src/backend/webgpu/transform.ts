import { base, rootOfUnity, type Felt } from '../../math/field.js';
import type { Kernels, Region } from '../kernels.js';
import { CELL_COST, dispatch, PRODUCT_COST, seriesDispatch, threadGrid, type Dispatch } from './dispatch.js';
import { STAGE_LAYERS } from './geometry.js';
import { Scratch, type Allocator } from './scratch.js';

const RADIX = 2 ** STAGE_LAYERS;
const STAGE_COST = 2 * PRODUCT_COST;

/** The layers in each stage of a transform. Only the first stage may be short. */
export function stageLayers(log2Rows: number): number[] {
  const fullStages = Math.max(0, Math.ceil(log2Rows / STAGE_LAYERS) - 1);
  return [log2Rows - fullStages * STAGE_LAYERS, ...Array<number>(fullStages).fill(STAGE_LAYERS)];
}

/**
 * The layers in each pass over memory: all of them if a workgroup's tile holds a whole column. Otherwise two stages,
 * which leaves a tile enough lanes to move neighbouring words, unless it is too small for that.
 */
export function passLayers(log2Rows: number, threads: number): number[] {
  if (2 ** log2Rows <= RADIX * threads) return [log2Rows];
  const stages = stageLayers(log2Rows);
  if (threads < RADIX) return stages;
  return stages.flatMap((layers, stage) => (stage % 2 === 0 ? [layers + (stages[stage + 1] ?? 0)] : []));
}

/** A column of factors that depends on a coset alone, and is filled again only when the coset changes. */
class CosetFactors {
  readonly #scratch: Scratch;
  #last?: { factors: Region; offset: Felt };

  constructor(
    allocator: Allocator,
    label: string,
    readonly fill: (factors: Region, offset: Felt) => Dispatch,
  ) {
    this.#scratch = new Scratch(allocator, label);
  }

  *prepare(rows: number, offset: Felt): Generator<Dispatch, Region> {
    if (this.#last?.factors.rows === rows && this.#last.offset === offset) return this.#last.factors;
    this.#last = undefined;
    const factors = this.#scratch.take(1, rows);
    yield this.fill(factors, offset);
    this.#last = { factors, offset };
    return factors;
  }
}

function fillTwiddles(twiddles: Region, offset: Felt): Dispatch {
  const log2Rows = Math.log2(twiddles.rows);
  // The last stage has a point for every 16 rows, each stage before it a sixteenth of that, and the first has one.
  const grid = threadGrid(Math.ceil(twiddles.rows / (RADIX - 1)) + 1, 3 * RADIX * PRODUCT_COST);
  return dispatch('twiddles', grid, { twiddles, log2Rows, offset, root: rootOfUnity(twiddles.rows) });
}

function fillScales(scales: Region, offset: Felt): Dispatch {
  return seriesDispatch(scales, 1, [[base.inverse(BigInt(scales.rows))], [base.inverse(offset)]]);
}

/** Turns `evaluate` and `interpolate` into passes of ntt.wgsl. */
export class Transforms {
  readonly #twiddles: CosetFactors;
  readonly #scales: CosetFactors;

  constructor(
    allocator: Allocator,
    readonly threads: number,
  ) {
    this.#twiddles = new CosetFactors(allocator, 'twiddles', fillTwiddles);
    this.#scales = new CosetFactors(allocator, 'interpolation scales', fillScales);
  }

  *evaluate({ source, target, offset }: Kernels['evaluate']): Generator<Dispatch> {
    const twiddles = yield* this.#twiddles.prepare(target.rows, offset);
    yield* this.#passes(source, target, base.pow(offset, target.rows), twiddles);
  }

  *interpolate({ source, target, offset }: Kernels['interpolate']): Generator<Dispatch> {
    const twiddles = yield* this.#twiddles.prepare(target.rows, 1n);
    const scales = yield* this.#scales.prepare(target.rows, offset);
    yield* this.#passes(source, target, 1n, twiddles, scales);
  }

  /** With `scales`, the inverse transform. */
  *#passes(source: Region, output: Region, wrap: Felt, twiddles: Region, scales?: Region): Generator<Dispatch> {
    const log2Rows = Math.log2(output.rows);
    const tileWords = RADIX * this.threads;
    let doneLayers = 0;
    for (const layers of passLayers(log2Rows, this.threads)) {
      const lanes = tileWords / Math.max(RADIX, 2 ** layers);
      const loads = doneLayers === 0 ? Math.max(1, source.rows / output.rows) : 1;
      const grid = {
        groups: Math.ceil((output.columns * 2 ** (log2Rows - layers)) / lanes),
        groupCost: tileWords * (loads * CELL_COST + Math.ceil(layers / STAGE_LAYERS) * STAGE_COST),
      };
      yield dispatch('ntt', grid, {
        source,
        output,
        twiddles,
        scales: scales ?? twiddles,
        wrap,
        log2Rows,
        doneLayers,
        layers,
        backwards: scales !== undefined,
        scaled: scales !== undefined && doneLayers + layers === log2Rows,
      });
      doneLayers += layers;
    }
  }
}
