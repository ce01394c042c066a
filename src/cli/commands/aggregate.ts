import { TritonError } from '../../errors.js';
import { claimFromJson, claimToJson } from '../../formats/claim.js';
import { proofFromBytes, proofToBytes } from '../../formats/proof.js';
import { printable } from '../../quote.js';
import { aggregate } from '../../recursion/aggregate.js';
import type { Statement } from '../../recursion/statements.js';
import { usageFailure } from '../failure.js';
import { DEFAULT_CLAIM_FILE, DEFAULT_PROOF_FILE, limitsOf, securityOf, type Flags } from '../flags.js';
import { innerPaths, numbered } from '../inner-files.js';
import { checkStandardInput, readInput } from '../input-files.js';
import { OutputFiles } from '../output-files.js';
import { ProgressBar } from '../progress-bar.js';
import { describeBackend, withEngine } from '../session.js';
import { log } from '../terminal.js';

export async function aggregateCommand(flags: Flags): Promise<void> {
  const { claim = DEFAULT_CLAIM_FILE, proof = DEFAULT_PROOF_FILE, backend = 'auto' } = flags;
  const [claims, proofs] = [innerPaths(flags, 'inner-claim'), innerPaths(flags, 'inner-proof')];
  if (claims.length !== proofs.length) {
    throw usageFailure(
      `each claim needs its proof: got ${claims.length} of --inner-claim and ${proofs.length} of --inner-proof`,
    );
  }
  const inputs = { ...numbered('inner-claim', claims), ...numbered('inner-proof', proofs) };
  checkStandardInput(inputs);
  const outputs = new OutputFiles({ claim, proof }, inputs);
  const statements: Statement[] = [];
  for (const [index, path] of claims.entries()) {
    statements.push({
      claim: await readInput(path, limitsOf(flags), claimFromJson),
      proof: await readInput(proofs[index], limitsOf(flags), proofFromBytes),
    });
  }

  const result = await withEngine(flags, async (engine, { signal }) => {
    if (backend === 'auto') await log(`Backend: ${describeBackend(engine.backend)}`);
    const bar = new ProgressBar();
    try {
      return await aggregate(engine, statements, {
        ...securityOf(flags),
        signal,
        insecureSeed: flags['insecure-seed'],
        onProgress: (progress) => bar.update(progress),
      });
    } catch (error) {
      throw withFileNames(error, claims, proofs);
    } finally {
      bar.erase();
    }
  });
  await outputs.write({ claim: claimToJson(result.claim), proof: proofToBytes(result.proof) });
}

/** The SDK starts its message with the statement's index, and a user of the command knows it by its files. */
function withFileNames(error: unknown, claims: readonly string[], proofs: readonly string[]): unknown {
  if (!(error instanceof TritonError) || typeof error.details.index !== 'number') return error;
  const names = `${printable(claims[error.details.index])} and ${printable(proofs[error.details.index])}`;
  return new TritonError(error.code, names + error.message.slice(error.message.indexOf(':')), error.details);
}
