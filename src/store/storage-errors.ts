import { TritonError } from '../errors.js';

/** A browser's storage, as messages name it. */
export const SITE_STORAGE = "this site's storage";

function sizeOf(bytes: number): string {
  return `${bytes} bytes (${Math.ceil(bytes / 2 ** 20)} MiB)`;
}

/** `place` names the storage. `availableBytes` is given where the platform tells it. */
export function storageFull(place: string, requiredBytes: number, availableBytes?: number): TritonError {
  const state = availableBytes === undefined ? 'is full' : `has ${availableBytes} bytes free`;
  return new TritonError(
    'STORAGE_FULL',
    `${place} ${state}; ${sizeOf(requiredBytes)} of storage would be enough, or a larger memory budget`,
    availableBytes === undefined ? { requiredBytes } : { requiredBytes, availableBytes },
  );
}

/** Sorts a platform's error into storage that is full, and storage that cannot be used. */
export function storageError(place: string, requiredBytes: number, cause: unknown): TritonError {
  if (cause instanceof TritonError) return cause;
  const { name, code, message } = Object(cause) as { name?: string; code?: unknown; message?: string };
  if (name === 'QuotaExceededError' || code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    return storageFull(place, requiredBytes);
  }
  return new TritonError(
    'STORAGE_UNAVAILABLE',
    `${place} cannot be used (${message ?? String(cause)}); ${sizeOf(requiredBytes)} of storage would be enough, ` +
      'or a larger memory budget',
    { requiredBytes, reason: 'denied' },
    { cause },
  );
}

export function storageAltered(place: string, index: number): TritonError {
  return new TritonError('STORAGE_UNAVAILABLE', `entry ${index} in ${place} is not what was written there`, {
    index,
    reason: 'altered',
  });
}
