import type { SHADERS } from '../../generated/shaders.js';
import type { Felt } from '../../math/field.js';
import type { BufferId, Region } from '../kernels.js';
import { SERIES_ROWS, THREADS } from './geometry.js';
import type { Shader } from './shader.js';

type Shaders = typeof SHADERS;
export type ShaderName = keyof Shaders;

interface ParamValues {
  u32: number | boolean;
  Felt: Felt;
  /** Missing words are zero. */
  XFelt: readonly Felt[];
  Region: Region;
}

/** A value for each of a shader's parameters and buffers. A region serves as both where they have one name. */
type Arguments<S extends Shader> = {
  readonly [Name in Exclude<keyof S['params'], 'firstGroup'>]: ParamValues[S['params'][Name]['type']];
} & { readonly [Name in keyof S['buffers']]: { readonly buffer: BufferId } };

export interface Grid {
  readonly groups: number;
  /** Roughly the instructions of all the threads in one group. It decides only where submissions are cut. */
  readonly groupCost: number;
  /** The most groups that may run at once. */
  readonly groupLimit?: number;
}

/** Workgroups that do not depend on each other, so that they may be cut into any number of WebGPU dispatches. */
export interface Dispatch extends Grid {
  readonly shader: ShaderName;
  readonly args: Readonly<Record<string, unknown>>;
}

export function dispatch<Name extends ShaderName>(shader: Name, grid: Grid, args: Arguments<Shaders[Name]>): Dispatch {
  return { shader, args, ...grid };
}

/** Instructions for one product in the field, and for one cell's way through memory, as `groupCost` counts them. */
export const PRODUCT_COST = 70;
export const CELL_COST = 100;

export function threadGrid(threads: number, threadCost: number): Grid {
  return { groups: Math.ceil(threads / THREADS), groupCost: THREADS * threadCost };
}

/** Fills a region of one or three columns with start·ratio^row. */
export function seriesDispatch(output: Region, start: readonly Felt[], ratio: readonly Felt[]): Dispatch {
  const groupCost = 2 * SERIES_ROWS * 3 * output.columns * PRODUCT_COST;
  return dispatch('powers', { groups: Math.ceil(output.rows / SERIES_ROWS), groupCost }, { output, start, ratio });
}

export function buffersOf(shader: Shader, { args }: Dispatch): BufferId[] {
  return Object.keys(shader.buffers).map((name) => (args[name] as Region).buffer);
}

export function writeParams(
  view: DataView,
  start: number,
  shader: Shader,
  { args }: Dispatch,
  firstGroup: number,
): void {
  for (const name in shader.params) {
    const { type, offset } = shader.params[name];
    const value = name === 'firstGroup' ? firstGroup : args[name];
    const at = start + offset;
    if (type === 'u32') view.setUint32(at, Number(value), true);
    else if (type === 'Felt') view.setBigUint64(at, value as Felt, true);
    else if (type === 'XFelt') {
      for (let word = 0; word < 3; word++) view.setBigUint64(at + 8 * word, (value as Felt[])[word] ?? 0n, true);
    } else {
      const region = value as Region;
      view.setUint32(at, region.offset, true);
      view.setUint32(at + 4, region.stride, true);
      view.setUint32(at + 8, region.columns, true);
      view.setUint32(at + 12, region.rows, true);
    }
  }
}
