/** Stable: a code is never renamed or given another meaning. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_FORMAT'
  | 'SYNTAX_ERROR'
  | 'VM_CRASH'
  | 'LIMIT_EXCEEDED'
  | 'CLAIM_MISMATCH'
  | 'INVALID_PROOF'
  | 'BUDGET_TOO_SMALL'
  | 'STORAGE_FULL'
  | 'STORAGE_UNAVAILABLE'
  | 'BACKEND_UNAVAILABLE'
  | 'DEVICE_LOST'
  | 'DEVICE_FAULT'
  | 'ALLOCATION_FAILED'
  | 'WORKER_FAILED'
  | 'ZERO_KNOWLEDGE_VIOLATED'
  | 'ABORTED'
  | 'CLOSED'
  | 'INTERNAL';

/** Facts about an error for a program to act on. They survive structured cloning, and hold no secret input. */
export type ErrorDetails = Readonly<Record<string, unknown>>;

/** Every error that this package throws on purpose. Tell them apart by `code`. */
export class TritonError extends Error {
  override readonly name = 'TritonError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
