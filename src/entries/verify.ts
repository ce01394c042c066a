// triton-webgpu/verify: the verifier alone, on the calling thread, with no worker and no GPU.
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { checkOptionNames } from '../formats/option-names.js';
import { SECURITY_OPTION_NAMES, type SecurityOptions } from '../stark/parameters.js';
import { verifyProof } from '../stark/verifier/verify.js';

export { CLAIM_VERSION, type Claim } from '../codec/claim.js';
export type { Proof } from '../codec/proof.js';
export { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
export { claimFromJson, claimToJson } from '../formats/claim.js';
export { digestFromHex, digestToHex } from '../formats/hex.js';
export { proofFromBytes, proofToBytes } from '../formats/proof.js';
export type { Digest } from '../hash/digest.js';
export type { Felt } from '../math/field.js';
export type { SecurityOptions } from '../stark/parameters.js';
export type { RejectionReason } from '../stark/rejection.js';

/**
 * Checks that `proof` attests to `claim`. It returns `true` or throws `INVALID_PROOF`, whose `details.reason` is a
 * `RejectionReason`, and it is synchronous: neither an ignored result nor a missing `await` lets a false proof pass.
 *
 * The options must be those that the proof was made with. They come from the caller, never from the proof.
 */
export function verify(claim: Claim, proof: Proof, options?: Partial<SecurityOptions>): true {
  checkOptionNames(options, SECURITY_OPTION_NAMES);
  verifyProof(claim, proof, options);
  return true;
}
