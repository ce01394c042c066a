// What a program needs to verify an earlier run of itself.
import { CLAIM_VERSION, type Claim } from '../codec/claim.js';
import type { Digest } from '../hash/digest.js';
import type { Felt } from '../math/field.js';
import { asm, type Code, type Snippet } from '../tasm/code.js';
import { unrolled } from '../tasm/fragments.js';
import { PAGE_WORDS, staticAllocator } from '../tasm/static-memory.js';
import { digest } from '../tasm/types.js';
import { PAGES } from './verifier/memory.js';

/** A claim about the running program, with no input, in memory. */
export interface OwnClaim {
  /** Where the program must write the output. */
  readonly output: Felt;
  /** The first address after the claim, from which the witness may lie. */
  readonly end: Felt;
  /** `_ → _`. It must come first, while the VM's own copy of the program's digest is in the five deepest registers. */
  readonly keepDigest: Code;
  /** `_ → _`: writes the rest of the claim, and verifies it. */
  verifyWith(verifier: Snippet): Code;
}

export function ownClaim(outputWords: number): OwnClaim {
  const { allocate } = staticAllocator(PAGES.builtIn * PAGE_WORDS);
  const [start, output, inputAndVersion, programDigest, end] = [2, outputWords, 3, digest, 0].map(allocate);
  return {
    output,
    end,
    keepDigest: asm`${unrolled(5, asm`dup 15`)} push ${programDigest} write_mem 5 pop 1`,
    verifyWith: (verifier) => asm`
      push ${outputWords} push ${outputWords + 1} push ${start} write_mem 2 pop 1
      push ${CLAIM_VERSION} push 0 push 1 push ${inputAndVersion} write_mem 3 pop 1
      push ${start} call ${verifier}`,
  };
}

/** The host's side of an `OwnClaim`. */
export function claimWithOutput(programDigest: Digest, output: readonly Felt[]): Claim {
  return { programDigest: [...programDigest], version: CLAIM_VERSION, input: [], output };
}
