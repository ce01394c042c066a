import type { Claim } from '../../codec/claim.js';
import { claimFromJson } from '../../formats/claim.js';
import { proofFromBytes } from '../../formats/proof.js';
import { verifyAggregate } from '../../recursion/aggregate.js';
import { DEFAULT_PROOF_FILE, limitsOf, securityOf, type Flags } from '../flags.js';
import { innerPaths, numbered } from '../inner-files.js';
import { checkStandardInput, readInput } from '../input-files.js';

export async function verifyAggregateCommand(flags: Flags): Promise<void> {
  const { proof = DEFAULT_PROOF_FILE } = flags;
  const paths = innerPaths(flags, 'inner-claim');
  checkStandardInput({ ...numbered('inner-claim', paths), proof });
  const claims: Claim[] = [];
  for (const path of paths) claims.push(await readInput(path, limitsOf(flags), claimFromJson));
  verifyAggregate(claims, await readInput(proof, limitsOf(flags), proofFromBytes), securityOf(flags));
}
