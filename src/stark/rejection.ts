import { TritonError, type ErrorDetails } from '../errors.js';

/** The `details.reason` of an `INVALID_PROOF` error. docs/security.md explains each. */
export type RejectionReason =
  | 'claim-version'
  | 'non-canonical-word'
  | 'length-prefix'
  | 'unknown-item'
  | 'trailing-zero-coefficient'
  | 'missing-item'
  | 'unexpected-item'
  | 'extra-item'
  | 'height-too-large'
  | 'constraints-unsatisfied'
  | 'last-codeword-length'
  | 'last-codeword-root'
  | 'last-polynomial-degree'
  | 'last-polynomial-mismatch'
  | 'opening-count'
  | 'authentication-length'
  | 'conflicting-leaves'
  | 'root-mismatch'
  | 'folding-mismatch'
  | 'combination-mismatch';

export function reject(reason: RejectionReason, explanation: string, details: ErrorDetails = {}): never {
  throw new TritonError('INVALID_PROOF', `invalid proof: ${explanation}`, { reason, ...details });
}
