import type { Proof } from '../../codec/proof.js';
import { TritonError } from '../../errors.js';
import { claimFromJson } from '../../formats/claim.js';
import { proofFromBytes } from '../../formats/proof.js';
import { deriveParameters, type Parameters, type SecurityOptions } from '../../stark/parameters.js';
import { readProofItems } from '../../stark/proof-reader.js';
import { verifyProof } from '../../stark/verifier/verify.js';
import { DEFAULT_CLAIM_FILE, DEFAULT_PROOF_FILE, limitsOf, securityOf, type Flags } from '../flags.js';
import { checkStandardInput, readInput } from '../input-files.js';
import { print } from '../terminal.js';
import { timeProfile } from '../time-profile.js';

export async function verifyCommand(flags: Flags): Promise<void> {
  const paths = { claim: flags.claim ?? DEFAULT_CLAIM_FILE, proof: flags.proof ?? DEFAULT_PROOF_FILE };
  checkStandardInput(paths);
  const security = securityOf(flags);

  const started = performance.now();
  const claim = await readInput(paths.claim, limitsOf(flags), claimFromJson);
  const proof = await readInput(paths.proof, limitsOf(flags), proofFromBytes);
  const read = performance.now();
  try {
    verifyProof(claim, proof, security);
  } finally {
    // As in triton-cli, an invalid proof has a profile too, if it states a height.
    const verified = performance.now();
    const parameters = flags.profile && statedParameters(proof, security);
    const stages = { 'read the files': (read - started) / 1000, 'check the proof': (verified - read) / 1000 };
    if (parameters) await print(timeProfile('Verify', (verified - started) / 1000, stages, parameters));
  }
}

/** Nothing, unless the proof decodes and has exactly one height, which the protocol can express. */
function statedParameters(proof: Proof, security: SecurityOptions): Parameters | undefined {
  try {
    const heights: number[] = [];
    for (const item of readProofItems(proof)) {
      if (item.kind === 'log2PaddedHeight' && heights.push(item.log2PaddedHeight) > 1) return undefined;
    }
    return heights.length === 1 ? deriveParameters(security, heights[0]) : undefined;
  } catch (error) {
    if (error instanceof TritonError) return undefined;
    throw error;
  }
}
