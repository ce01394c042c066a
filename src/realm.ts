// A frame, a `node:vm` context and a test under Jest each have built-in classes of their own, and may lack some.
import { TritonError } from './errors.js';

interface BuiltIns {
  ArrayBuffer: ArrayBuffer;
  BigUint64Array: BigUint64Array;
  Error: Error;
  Map: Map<unknown, unknown>;
  Promise: Promise<unknown>;
  Set: Set<unknown>;
  Uint8Array: Uint8Array;
  URL: URL;
}

/** `instanceof`, for a value that any realm may have made. */
export function isBuiltIn<Name extends keyof BuiltIns>(value: unknown, name: Name): value is BuiltIns[Name] {
  return value instanceof globalThis[name] || Object.prototype.toString.call(value) === `[object ${name}]`;
}

/** For globals that every browser and Node have, but that an imitation of a browser may not. */
export function requireGlobals(...names: string[]): void {
  const missing = names.find((name) => !(name in globalThis));
  if (missing === undefined) return;
  const advice = 'jsdom lacks it, so under Jest begin the test file with /** @jest-environment node */';
  throw new TritonError('BACKEND_UNAVAILABLE', `the global ${missing} is missing: ${advice}`, { missing });
}
