import type { StoreShape } from './column-store.js';

/** AES-GCM's authentication tag, which follows each value. */
export const TAG_BYTES = 16;

/** Enough bytes in flight to keep the cipher's threads busy. */
const TARGET_IN_FLIGHT_BYTES = 2 ** 20;
const [MIN_IN_FLIGHT, MAX_IN_FLIGHT] = [2, 16];

/** A value in flight exists in the store's buffer, as the cipher's two copies of its input, and as its output. */
const COPIES_IN_FLIGHT = 4;

/** The length and the nonce of one entry. */
const INDEX_BYTES = 12;

export function slotBytes(shape: StoreShape): number {
  return 8 * shape.entryWords + TAG_BYTES;
}

/** How many reads and writes an encrypted store works on at one time. The others wait, and hold no copy. */
export function valuesInFlight(shape: StoreShape): number {
  return Math.min(MAX_IN_FLIGHT, Math.max(MIN_IN_FLIGHT, Math.floor(TARGET_IN_FLIGHT_BYTES / slotBytes(shape))));
}

/** The size of an encrypted store's file. */
export function storeFileBytes(shape: StoreShape): number {
  return shape.entries * slotBytes(shape);
}

/** A bound on the memory that an encrypted store holds, however many calls are waiting. */
export function storeMemoryBytes(shape: StoreShape): number {
  return valuesInFlight(shape) * COPIES_IN_FLIGHT * slotBytes(shape) + shape.entries * INDEX_BYTES;
}
