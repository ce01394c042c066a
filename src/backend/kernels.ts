import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';

/** Names a buffer of 64-bit words on one device. */
export type BufferId = number;

/**
 * A column-major block of a buffer: the cell (column, row) is the word `offset + column·stride + row`.
 * Field elements are canonical. An extension column is three adjacent columns, and a digest column five.
 */
export interface Region {
  readonly buffer: BufferId;
  readonly offset: number;
  readonly columns: number;
  readonly rows: number;
  readonly stride: number;
}

/** A region whose rows lie `step` words apart: the cell is `offset + column·stride + row·step`. */
export interface SteppedRegion extends Region {
  readonly step?: number;
}

/**
 * The arguments of each kernel. In one call, a region that is written shares its buffer with no other region, as WebGPU
 * demands. Offsets, strides and row counts are arbitrary unless stated, and no region is empty.
 */
export interface Kernels {
  /** target = 0 */
  clear: { target: Region };

  /** target = source, of the same shape */
  copy: { source: SteppedRegion; target: SteppedRegion };

  /** target[0][r] = the word of `source` at the address addresses[0][r] */
  gather: { source: BufferId; addresses: Region; target: Region };

  /** target += factor · source, of the same shape */
  addScaled: { source: Region; target: Region; factor: Felt };

  /**
   * Geometric series: row r is start·ratio^r. `starts` and `ratios` have a word for each column of the target, and each
   * series takes `words` adjacent ones.
   */
  powers: { target: Region; words: 1 | 3; starts: readonly Felt[]; ratios: readonly Felt[] };

  /**
   * Each source column holds a polynomial's coefficients, in any number. Row i of the target becomes its value at
   * offset·ω^i, for ω of the order target.rows, a power of two. Longer polynomials are folded first.
   */
  evaluate: { source: Region; target: Region; offset: Felt };

  /** The inverse of `evaluate`, for regions of the same shape. */
  interpolate: { source: Region; target: Region; offset: Felt };

  /**
   * One Tip5 sponge for each row absorbs that row of the source. `state` has 6 columns: the capacity between calls,
   * taken as zero if `first`. Source columns are a multiple of 10 unless `last`, which pads the row and leaves its
   * digest in the first 5 columns of `state`, and anything in the sixth.
   */
  absorb: { source: Region; state: Region; first: boolean; last: boolean };

  /**
   * `nodes` has 5 columns and 2n rows, n a power of two, with leaves in the rows from n up. Row i, from n − 1 down to 1,
   * becomes the hash of the rows 2i and 2i + 1. Row 0 is left alone.
   */
  merkle: { nodes: Region };

  /**
   * Runs bytecode for each row of `outputs`. `code` is one column that holds `codeLength` u32, two to a word, the low
   * half first. `constants` is one column. If the code reads the next row, `inputs` has one row more than `outputs`.
   */
  circuit: { code: Region; codeLength: number; registers: number; constants: Region; inputs: Region; outputs: Region };

  /**
   * Recurrences over the extension field, side by side. Each has 6 columns of `steps`, a and b, and 3 columns of `target`
   * and of `carry`, which has one row.
   * target[0] = carry and target[r + 1] = a[r]·target[r] + b[r]. The value after the last step is the new carry.
   */
  scan: { steps: Region; carry: Region; target: Region };

  /** target[k][c] += Σ left[c][r]·right[k][r], over the rows r. */
  dot: { left: Region; right: Region; target: Region };

  /**
   * One FRI round, on regions of one shape with an extension column for each coset. For coset j and row r,
   * target = (low + high)/2 + challenge·(low − high)/2 · start·cosetRatio^j·rowRatio^r; the last factor is 1/x.
   */
  fold: { low: Region; high: Region; target: Region; challenge: XFelt; start: Felt; cosetRatio: Felt; rowRatio: Felt };
}

export type KernelName = keyof Kernels;

/** Plain data, so that it can cross to a worker. */
export type KernelCall = { [Name in KernelName]: { readonly kernel: Name } & Readonly<Kernels[Name]> }[KernelName];

export function sliceColumns(region: Region, first: number, columns: number): Region {
  return { ...region, offset: region.offset + first * region.stride, columns };
}

export function sliceRows(region: Region, first: number, rows: number): Region {
  return { ...region, offset: region.offset + first, rows };
}
