import { argumentError } from '../arguments.js';
import { encodeClaim, type Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { listField } from '../codec/words.js';
import { toClaim } from '../formats/claim.js';
import { toFelt } from '../formats/felt.js';
import { checkOptionNames } from '../formats/option-names.js';
import { base, type Felt } from '../math/field.js';
import { SECURITY_OPTION_NAMES, type SecurityOptions } from '../stark/parameters.js';
import { verifiedOpenings } from '../stark/verifier/verify.js';
import type { NonDeterminism } from '../vm/non-determinism.js';

/** The security options are those of the inner proof. */
export interface RecursionOptions extends Partial<SecurityOptions> {
  /** Where the verifier program expects the proof. The default is 0. */
  readonly proofAddress?: bigint | number;
  /** Where it expects the claim. The default is 2^24; `null` leaves the claim out, for a program that builds it. */
  readonly claimAddress?: bigint | number | null;
}

/**
 * The secret input with which the STARK verifier of `tasm-lib` checks `proof` inside the VM: proof and claim in RAM,
 * and a whole authentication path for each opened leaf. Throws `INVALID_PROOF` for a proof that it would refuse.
 */
export function recursionNonDeterminism(claim: Claim, proof: Proof, options: RecursionOptions = {}): NonDeterminism {
  checkOptionNames(options, [...SECURITY_OPTION_NAMES, 'proofAddress', 'claimAddress']);
  const { proofAddress = 0, claimAddress = 2 ** 24 } = options;
  const { fri, tables } = verifiedOpenings(claim, proof, options);

  const ram = new Map<Felt, Felt>();
  place(ram, toFelt(proofAddress, 'proofAddress'), listField(proof.words, 1));
  if (claimAddress !== null) place(ram, toFelt(claimAddress, 'claimAddress'), encodeClaim(toClaim(claim)));

  // That verifier walks FRI's queries from last to first, and the tables' rows from first to last.
  const digests = [
    ...fri.flatMap(({ leafIndices, tree }) => leafIndices.toReversed().flatMap(tree.path)),
    ...tables.flatMap(({ leafIndices, tree }) => leafIndices.flatMap(tree.path)),
  ];
  return { individualTokens: [], digests, ram };
}

function place(ram: Map<Felt, Felt>, start: Felt, words: BigUint64Array): void {
  let address = start;
  for (const word of words) {
    if (ram.has(address)) {
      throw argumentError(
        'claimAddress',
        `the claim's ${words.length} words at ${start} overlap the proof, which holds address ${address}`,
      );
    }
    ram.set(address, word);
    address = base.add(address, 1n);
  }
}
