// On a GPU, kernels read and write matrices where they lie. Elsewhere, and across buffers, a work buffer stands in.
import type { Region } from '../backend/kernels.js';
import { overlaps, partsOf } from './joined-matrix.js';
import type { Feeder, WorkBuffer } from './feeder.js';
import type { Run } from '../math/runs.js';
import type { Cell, ColumnSource, Matrix } from './matrix.js';

export interface Block extends Cell {
  readonly columns: number;
  readonly rows: number;
}

/** The first rows of some columns. */
export function blockOf({ first, count }: Run, rows: number): Block {
  return { column: first, row: 0, columns: count, rows };
}

/** Whether all of the source is in the device's buffers, so that reading it takes no work buffer. */
export function liesOnDevice(source: ColumnSource): boolean {
  return partsOf(source).every((part) => part.place !== undefined);
}

/** Cuts a run of columns wherever the source goes on in another buffer. */
export function splitAtBuffers(source: ColumnSource, { first, count }: Run): Run[] {
  return overlaps(partsOf(source), first, count).map(({ at, count }) => ({ first: first + at, count }));
}

/** A region for kernels to read: the block itself, or a copy at the start of `standIn`. */
export async function readable(
  feeder: Feeder,
  source: ColumnSource,
  block: Block,
  standIn: WorkBuffer,
): Promise<Region> {
  const place = source.place?.(block, block.columns, block.rows);
  if (place) return place;
  const copy = feeder.region(standIn, block.columns, block.rows);
  await source.load(feeder, block, copy);
  return copy;
}

export interface Destination {
  readonly matrix: Matrix;
  readonly block: Block;
  readonly standIn: WorkBuffer;
  /** A region that is read meanwhile. Its buffer cannot be written. */
  readonly reading?: Region;
}

/** Has kernels fill a block: in the matrix itself, or at the start of `standIn`, from where it is saved. */
export async function fillBlock(
  feeder: Feeder,
  { matrix, block, standIn, reading }: Destination,
  fill: (target: Region) => void | Promise<void>,
): Promise<void> {
  const place = matrix.place?.(block, block.columns, block.rows);
  if (place && place.buffer !== reading?.buffer) return fill(place);
  const target = feeder.region(standIn, block.columns, block.rows);
  await fill(target);
  await matrix.save(feeder, target, block);
}
