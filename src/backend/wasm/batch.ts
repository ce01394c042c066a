import { STAGING_GRAIN_WORDS } from '../device.js';
import type { KernelCall, KernelName, Region } from '../kernels.js';

/** The words of a transfer lie column after column in the batch's slabs, from `position` on. */
export interface Transfer {
  readonly action: 'write' | 'read';
  readonly region: Region;
  readonly position: number;
}

/** Each tile has an equal share of the region's rows. */
export interface TileTransfer {
  readonly action: 'write tiles' | 'read tiles';
  readonly region: Region;
  /** Each tile's place among the batch's slabs, counted from the last backwards. */
  readonly tiles: readonly number[];
  readonly column: number;
}

export type Command =
  | Transfer
  | TileTransfer
  | { readonly action: 'discard'; readonly tiles: TileTransfer['tiles'] }
  | { readonly action: 'grow'; readonly words: number }
  | { readonly action: 'run'; readonly call: KernelCall }
  | { readonly action: 'wipe' };

/** One message to a machine. The slabs, which are staging and then lent tiles, are moved there and back, never copied. */
export interface Batch {
  readonly commands: Command[];
  readonly slabs: BigUint64Array<ArrayBuffer>[];
}

export interface BatchResult {
  readonly slabs: BigUint64Array<ArrayBuffer>[];
  readonly kernelSeconds: Partial<Record<KernelName, number>>;
}

export type ExecuteBatch = (batch: Batch) => Promise<BatchResult>;

/** Copies between a transfer's place in the slabs and the caller's columns. */
export function copyTransfer(
  { region, position }: Transfer,
  slabs: readonly BigUint64Array[],
  columnAt: (column: number) => BigUint64Array,
  direction: 'into slabs' | 'out of slabs',
): void {
  for (let column = 0; column < region.columns; column++) {
    const words = columnAt(column);
    for (let row = 0; row < region.rows;) {
      const at = position + column * region.rows + row;
      const slab = slabs[Math.floor(at / STAGING_GRAIN_WORDS)];
      const offset = at % STAGING_GRAIN_WORDS;
      const count = Math.min(region.rows - row, STAGING_GRAIN_WORDS - offset);
      if (direction === 'into slabs')
        slab.set(count === words.length ? words : words.subarray(row, row + count), offset);
      else words.set(slab.subarray(offset, offset + count), row);
      row += count;
    }
  }
}

/** Copies between lent tiles and the machine's columns. */
export function copyTiles(
  { action, region, tiles, column: firstColumn }: TileTransfer,
  slabs: readonly BigUint64Array[],
  columnAt: (column: number) => BigUint64Array,
): void {
  const rows = region.rows / tiles.length;
  for (let column = 0; column < region.columns; column++) {
    const words = columnAt(column);
    const start = (firstColumn + column) * rows;
    tiles.forEach((fromEnd, index) => {
      const tile = slabs[slabs.length - 1 - fromEnd];
      if (action === 'write tiles') words.set(tile.subarray(start, start + rows), index * rows);
      else tile.set(words.subarray(index * rows, (index + 1) * rows), start);
    });
  }
}

/** Shrinking a buffer zeroes it. A view that lies beyond its buffer could not be sent back, so another takes its place. */
export function discardTile(slabs: Batch['slabs'], fromEnd: number): void {
  const [{ buffer }] = slabs.splice(slabs.length - 1 - fromEnd, 1, new BigUint64Array(0));
  (buffer as { resize?(bytes: number): void }).resize?.(0);
}
