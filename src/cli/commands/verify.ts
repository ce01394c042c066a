import { claimFromJson } from '../../formats/claim.js';
import { proofFromBytes } from '../../formats/proof.js';
import { deriveParameters } from '../../stark/parameters.js';
import { readProofItems } from '../../stark/proof-reader.js';
import { verifyProof } from '../../stark/verifier.js';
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
  verifyProof(claim, proof, security);
  const verified = performance.now();
  if (!flags.profile) return;

  const [first] = readProofItems(proof);
  if (first.kind !== 'log2PaddedHeight') return;
  const stages = { 'read the files': (read - started) / 1000, 'check the proof': (verified - read) / 1000 };
  await print(
    timeProfile('Verify', (verified - started) / 1000, stages, deriveParameters(security, first.log2PaddedHeight)),
  );
}
