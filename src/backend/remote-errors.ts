import { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
import { isBuiltIn } from '../realm.js';

/** A result or a failure as plain data. Comlink alone would drop the code and the details of a thrown error. */
export type Outcome<T> =
  | { readonly value: T }
  | { readonly error: { code: ErrorCode; message: string; details: ErrorDetails; stack: string | undefined } };

/** How V8, SpiderMonkey and JavaScriptCore say that they could not give memory. */
const OUT_OF_MEMORY = /allocation failed|out of memory|not allocate|unable to grow|failed to grow/i;

export function toTritonError(thrown: unknown): TritonError {
  if (thrown instanceof TritonError) return thrown;
  const message = isBuiltIn(thrown, 'Error') ? thrown.message : String(thrown);
  const error = OUT_OF_MEMORY.test(message)
    ? new TritonError('ALLOCATION_FAILED', `the system refused memory (${message}); try a smaller memory budget`)
    : new TritonError('INTERNAL', `unexpected failure: ${message}`);
  if (isBuiltIn(thrown, 'Error')) error.stack = thrown.stack;
  return error;
}

/** On the side that serves a call. */
export async function attempt<T>(work: () => T | Promise<T>): Promise<Outcome<T>> {
  try {
    return { value: await work() };
  } catch (thrown) {
    const { code, message, details, stack } = toTritonError(thrown);
    return { error: { code, message, details, stack } };
  }
}

/** On the side that made the call. */
export function unwrap<T>(outcome: Outcome<T>): T {
  if ('value' in outcome) return outcome.value;
  const { code, message, details, stack } = outcome.error;
  const error = new TritonError(code, message, details);
  // Where the failure was not foreseen, the worker's stack says more than ours.
  if (code === 'INTERNAL') error.stack = stack;
  throw error;
}
