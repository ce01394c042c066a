// Checks the lists of claims and proofs that users pass, and names the entry at fault.
import { invalidArgument } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { TritonError } from '../errors.js';
import { toClaim } from '../formats/claim.js';
import { checkProofType } from '../formats/proof.js';
import { typeName } from '../quote.js';
import type { HeightRange } from './verifier/verifier.js';
import { statedHeight } from './verifier/witness.js';

/** A claim and its proof, such as the result of `engine.prove`. */
export interface Statement {
  readonly claim: Claim;
  readonly proof: Proof;
}

/** A copy without holes. */
export function nonEmptyList<T>(list: readonly T[], place: string): T[] {
  if (Array.isArray(list) && list.length > 0) return Array.from(list);
  const got = Array.isArray(list) ? 'an empty one' : typeName(list);
  throw invalidArgument(place, 'an array of one or more', got);
}

export function toStatements(statements: readonly Statement[]): Statement[] {
  return nonEmptyList(statements, 'statements').map((statement, index) => {
    try {
      const claim = toClaim(statement?.claim);
      checkProofType(statement.proof);
      return { claim, proof: statement.proof };
    } catch (error) {
      throw atStatement(index, error);
    }
  });
}

/** The same error, with the place in its message and `details.index`. An abort or a fault of the engine has no place. */
export function atStatement(index: number, error: unknown): unknown {
  const codes = ['INVALID_ARGUMENT', 'INVALID_PROOF', 'LIMIT_EXCEEDED'];
  if (!(error instanceof TritonError) || !codes.includes(error.code)) return error;
  return new TritonError(error.code, `statements[${index}]: ${error.message}`, { ...error.details, index });
}

/** For a proof that has been verified. */
export function checkHeightInRange(proof: Proof, { least, greatest }: HeightRange): void {
  const height = statedHeight(proof);
  if (height >= least && height <= greatest) return;
  const message = `the proof's padded height is 2^${height}, and this verifier takes 2^${least} to 2^${greatest}`;
  throw new TritonError('LIMIT_EXCEEDED', message, { log2PaddedHeight: height });
}
