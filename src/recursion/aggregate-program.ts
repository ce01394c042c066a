// The program of an aggregate. Its output is (n, hₙ), where h₀ is zero and hᵢ is the hash of hᵢ₋₁ and the hash of
// claim i. A run goes on from nothing or from a proof of an earlier run, and adds one claim or more. So the output does
// not show how the claims were shared out among runs.
import { encodeClaim, type Claim } from '../codec/claim.js';
import { DIGEST_WORDS, type Digest } from '../hash/digest.js';
import { hashPair, hashVarlen } from '../hash/tip5.js';
import type { Felt } from '../math/field.js';
import type { SecurityOptions } from '../stark/parameters.js';
import { asm, generatedSnippet, link } from '../tasm/code.js';
import { unrolled } from '../tasm/fragments.js';
import { hashRange } from '../tasm/hashing.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { ownClaim } from './own-claim.js';
import { validatedClaimSize } from './verifier/claim.js';
import { usualHeights, verifierSnippet } from './verifier/verifier.js';
import { WitnessWriter, type ExpandedProof } from './verifier/witness.js';

const OUTPUT_WORDS = 1 + DIGEST_WORDS;

/** What an aggregate of these claims puts out. */
export function aggregateOutput(claims: readonly Claim[]): Felt[] {
  const zero: Digest = [0n, 0n, 0n, 0n, 0n];
  const hash = claims.reduce((sum, claim) => hashPair(sum, hashVarlen(encodeClaim(claim))), zero);
  return [BigInt(claims.length), ...hash];
}

export function aggregateSource(security: SecurityOptions): string {
  const verifier = verifierSnippet(security, usualHeights(security));
  const claim = ownClaim(OUTPUT_WORDS);
  // Both have the contract _ [hash] count → _ [hash′] count′.
  const resume = asm`
    place 5 pop 5 divine 5 pick 5
    ${unrolled(OUTPUT_WORDS, asm`dup 5`)} push ${claim.output} write_mem 1 write_mem 5 pop 1
    ${claim.verifyWith(verifier)}
    return`;
  // The prover says where a claim lies. The verifier refuses a place that it writes to, so it sees the words hashed here.
  const addClaims = asm`
    addi 1 place 5
    divine 1 dup 0 call ${verifier}
    dup 0 call ${validatedClaimSize()} call ${hashRange()}
    ${unrolled(DIGEST_WORDS, asm`pick 9`)} hash pick 5
    divine 1 skiz recurse
    return`;
  return link(asm`
    ${claim.keepDigest}
    ${unrolled(DIGEST_WORDS, asm`push 0`)} divine 1
    dup 0 skiz call ${generatedSnippet('resume', resume)}
    call ${generatedSnippet('add_claims', addClaims)}
    write_io 1 write_io 5
    halt`);
}

export interface ExpandedStatement {
  readonly claim: Claim;
  readonly proof: ExpandedProof;
}

/** The secret input of a run that adds `statements` to an earlier aggregate, or to nothing. */
export function aggregateWitness(
  statements: readonly ExpandedStatement[],
  previous?: ExpandedStatement,
): NonDeterminism {
  const writer = new WitnessWriter(ownClaim(OUTPUT_WORDS).end);
  const [count = 0n, ...hash] = previous?.claim.output ?? [];
  writer.addTokens([count, ...hash.toReversed()]);
  if (previous) writer.addProof(previous.proof);
  statements.forEach(({ claim, proof }, index) => {
    writer.addPointer();
    writer.addToRam(encodeClaim(claim));
    writer.addProof(proof);
    writer.addTokens([index + 1 < statements.length ? 1n : 0n]);
  });
  return writer.witness;
}
