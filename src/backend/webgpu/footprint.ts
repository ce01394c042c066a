import { PARAM_SLOT_BYTES } from './shader.js';

/** The most dispatches in one submission. */
export const PARAM_SLOTS = 512;

/** Two timestamps for each of them. */
export const QUERY_BYTES = 16 * PARAM_SLOTS;

export const READBACK_BYTES = 2 ** 22;
export const TIMESTAMP_BYTES = 2 ** 18;

/** Holds the interpreter's slow registers, the upper levels of a scan and the parts of dot products. */
export const SCRATCH_BYTES = 2 ** 24;

/**
 * `write` cannot make its caller wait, so written words are held, and charged, until the device has taken them. That is
 * no later than when a following `finish` or `read` resolves. The bound below assumes at most this many bytes of them.
 */
export const UPLOAD_WINDOW_BYTES = 2 ** 24;

/** What an open device holds when it has no buffers: the parameters on both sides, and staging for what comes back. */
export const RESIDENT_BYTES = 2 * (PARAM_SLOTS * PARAM_SLOT_BYTES + QUERY_BYTES) + READBACK_BYTES + TIMESTAMP_BYTES;

const TIP5_TABLE_BYTES = 2 ** 12;

/** A bound on what the device charges beyond the buffers that its user allocates. */
export function gpuOverheadBytes(largestTransformRows: number): number {
  const twiddlesAndScales = 2 * 8 * largestTransformRows;
  return RESIDENT_BYTES + UPLOAD_WINDOW_BYTES + SCRATCH_BYTES + TIP5_TABLE_BYTES + twiddlesAndScales;
}
