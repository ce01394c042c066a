import { TritonError, type ErrorCode } from '../../errors.js';
import type { Recovery } from '../types.js';

/** The failures that lie with a device or a worker, and not with the job. */
const DEVICE_FAILURES: readonly ErrorCode[] = [
  'DEVICE_LOST',
  'DEVICE_FAULT',
  'ALLOCATION_FAILED',
  'BACKEND_UNAVAILABLE',
  'WORKER_FAILED',
];

export function isDeviceFailure(error: unknown): error is TritonError {
  return error instanceof TritonError && DEVICE_FAILURES.includes(error.code);
}

/**
 * What `auto` does after the last of these failures at one job. Each backend gets a second attempt on new devices,
 * except a GPU that computes wrongly or cannot be opened: a new device would have the same driver.
 */
export function nextStep(failures: readonly Recovery[]): 'new devices' | 'wasm' | 'give up' {
  const { backend, code } = failures[failures.length - 1];
  const repeated = failures.filter((failure) => failure.backend === backend).length > 1;
  if (backend === 'wasm') return repeated ? 'give up' : 'new devices';
  return repeated || code === 'DEVICE_FAULT' || code === 'BACKEND_UNAVAILABLE' ? 'wasm' : 'new devices';
}
