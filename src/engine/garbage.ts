import { discard } from '../backend/store/discard.js';

/** Twice what V8 lets buffers grow by before it collects. */
const PRESSURE_BYTES = 2 ** 27;

/**
 * Prompts this thread's collector. A Wasm memory can be freed in no other way, and an idle thread would keep those that it
 * has dropped for ever. The buffer is never touched, so it takes addresses and no memory.
 */
export function promptCollection(): void {
  try {
    discard(new ArrayBuffer(PRESSURE_BYTES));
  } catch {
    // A runtime collects before it refuses memory.
  }
}
