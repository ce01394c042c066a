// The verifier, for users' own programs.
import { argumentError, checkInteger } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import { toFelt } from '../formats/felt.js';
import { checkOptionNames } from '../formats/option-names.js';
import type { Digest } from '../hash/digest.js';
import type { Felt } from '../math/field.js';
import {
  maxLog2PaddedHeight,
  resolveSecurityOptions,
  SECURITY_OPTION_NAMES,
  type SecurityOptions,
} from '../stark/parameters.js';
import type { Snippet } from '../tasm/code.js';
import { PAGE_WORDS } from '../tasm/static-memory.js';
import { digest, felt, list, struct, u32, type RecordType } from '../tasm/types.js';
import { atStatement, checkHeightInRange, toStatements, type Statement } from './statements.js';
import { PAGES } from './verifier/memory.js';
import { usualHeights, verifierSnippet, type HeightRange } from './verifier/verifier.js';
import { expandProof, WitnessWriter } from './verifier/witness.js';

/** A claim as the verifier reads it from memory: for `encodeToMemory`, `fieldPointer` and the like. */
export const claimType: RecordType<Claim, keyof Claim> = /* @__PURE__ */ struct({
  programDigest: digest,
  version: u32,
  input: /* @__PURE__ */ list(felt),
  output: /* @__PURE__ */ list(felt),
});

/** The security options are those of the proofs to be verified. */
export interface VerifierOptions extends Partial<SecurityOptions> {
  /** The heights of those proofs. The defaults are 8 and 24, and each height adds about 200 words to the program. */
  readonly minLog2PaddedHeight?: number;
  readonly maxLog2PaddedHeight?: number;
}

/** Secret input, to which you may add your own. */
export interface Witness {
  individualTokens: Felt[];
  digests: Digest[];
  ram: Map<Felt, Felt>;
}

export interface StarkVerifier {
  /** `_ *claim → _`: crashes unless the secret input goes on with a proof of that claim. It resets the sponge. */
  readonly snippet: Snippet;
  /**
   * The secret input for one call of the snippet on each statement, in order. It does not hold the claims, and its RAM
   * starts at `address`. Throws `INVALID_PROOF` for a proof that does not verify.
   */
  witness(statements: readonly Statement[], options?: { readonly address?: bigint | number }): Witness;
}

export function starkVerifier(options: VerifierOptions = {}): StarkVerifier {
  checkOptionNames(options, [...SECURITY_OPTION_NAMES, 'minLog2PaddedHeight', 'maxLog2PaddedHeight']);
  const security = resolveSecurityOptions(options);
  const heights = heightsOf(options, security);
  return {
    snippet: verifierSnippet(security, heights),
    witness(statements, placement = {}) {
      checkOptionNames(placement, ['address']);
      const address = toFelt(placement.address ?? PAGES.witness * PAGE_WORDS, 'address');
      if (address >= PAGES.gap * PAGE_WORDS) {
        throw argumentError('address', `expected one below page ${PAGES.gap}, where the verifier's own memory starts`);
      }
      const writer = new WitnessWriter(address);
      toStatements(statements).forEach(({ claim, proof }, index) => {
        try {
          const expanded = expandProof(claim, proof, security);
          checkHeightInRange(proof, heights);
          writer.addProof(expanded);
        } catch (error) {
          throw atStatement(index, error);
        }
      });
      return writer.witness;
    },
  };
}

function heightsOf(options: VerifierOptions, security: SecurityOptions): HeightRange {
  const usual = usualHeights(security);
  const checked = (name: keyof VerifierOptions, fallback: number, least: number): number => {
    const { [name]: height = fallback } = options;
    return checkInteger(height, name, least, maxLog2PaddedHeight(security));
  };
  const least = checked('minLog2PaddedHeight', usual.least, usual.least);
  return { least, greatest: checked('maxLog2PaddedHeight', Math.max(least, usual.greatest), least) };
}
