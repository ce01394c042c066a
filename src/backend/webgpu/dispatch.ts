import type { SHADERS } from '../../generated/shaders.js';
import type { Felt } from '../../math/field.js';
import type { BufferId, Region } from '../kernels.js';
import { SERIES_ROWS, THREADS } from './geometry.js';
import type { Shader } from './shader.js';

type Shaders = typeof SHADERS;
export type ShaderName = keyof Shaders;

/** The parameters that tell a WebGPU dispatch which of a kernel's workgroups it has. */
export interface Placement {
  readonly firstGroup: number;
  readonly gridWidth: number;
}

interface ParamValues {
  u32: number | boolean;
  Felt: Felt;
  /** Missing words are zero. */
  XFelt: readonly Felt[];
  Region: Region;
  /** The first word of each pair, and the second. */
  Pairs: readonly [readonly Felt[], readonly Felt[]];
}

/** A value for each of a shader's parameters and buffers. A region serves as both where they have one name. */
type Arguments<S extends Shader> = {
  readonly [Name in Exclude<keyof S['params'], keyof Placement>]: ParamValues[S['params'][Name]['type']];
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

/** Fills at most `SERIES_COLUMNS` columns with start·ratio^row, in series of `words` columns. */
export function seriesDispatch(output: Region, words: 1 | 3, series: ParamValues['Pairs']): Dispatch {
  const groupsPerSeries = Math.ceil(output.rows / SERIES_ROWS);
  const grid = {
    groups: (output.columns / words) * groupsPerSeries,
    groupCost: 6 * SERIES_ROWS * words * PRODUCT_COST,
  };
  return dispatch('powers', grid, { output, words, groupsPerSeries, series });
}

/** Returns where the parameters end. */
export function writeParams(
  view: DataView,
  start: number,
  shader: Shader,
  { args }: Dispatch,
  place: Placement,
): number {
  let end = start;
  const putNumber = (value: number): void => view.setUint32((end += 4) - 4, value, true);
  const putWord = (value: Felt): void => view.setBigUint64((end += 8) - 8, value, true);
  for (const name in shader.params) {
    const { type, offset } = shader.params[name];
    const value = args[name] ?? place[name as keyof Placement];
    end = start + offset;
    if (type === 'u32') putNumber(Number(value));
    else if (type === 'Felt') putWord(value as Felt);
    else if (type === 'XFelt') for (let word = 0; word < 3; word++) putWord((value as Felt[])[word] ?? 0n);
    else if (type === 'Region') {
      const region = value as Region;
      putNumber(region.offset);
      putNumber(region.stride);
      putNumber(region.columns);
      putNumber(region.rows);
    } else {
      const [firsts, seconds] = value as ParamValues['Pairs'];
      for (let pair = 0; pair < firsts.length; pair++) {
        putWord(firsts[pair]);
        putWord(seconds[pair]);
      }
    }
  }
  return end;
}
