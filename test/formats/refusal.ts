import { TritonError } from '../../src/errors.js';

/** The `TritonError` that an action throws. */
export function refusal(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof TritonError) return error;
    throw error;
  }
  throw new Error('expected a refusal');
}
