// Counts the rows of a program that verifies a proof, before there is one.
import { AUX_COLUMNS, MAIN_COLUMNS } from '../air/layout.js';
import type { Digest } from '../hash/digest.js';
import { deriveParameters, QUOTIENT_SEGMENTS, type SecurityOptions } from '../stark/parameters.js';
import { ELEMENT_WORDS } from '../stark/proof-items.js';
import { friShapeOf } from './verifier/verifier.js';
import type { ExpandedProof, OpenedLeaf } from './verifier/witness.js';

/** The source with each assertion replaced by what it does to the stack. It is another program, and is never proven. */
export function withoutAssertions(source: string): string {
  return source.replace(/(?<=^|\s)assert(_vector)? error_id \d+/g, (_, vector) => (vector ? 'pop 5' : 'pop 1'));
}

/** Zeros in the shape of a proof. The verifier's path through its code depends on nothing else. */
export function blankProof(security: SecurityOptions, log2PaddedHeight: number): ExpandedProof {
  const { friLength, friRounds } = deriveParameters(security, log2PaddedHeight);
  const { queries, lastDepth, maxCoefficients } = friShapeOf(security);
  const depth = Math.log2(friLength);
  const zeros = (words: number): BigUint64Array => new BigUint64Array(words);
  const leaf = (words: number, levels: number): OpenedLeaf => ({
    words: zeros(words),
    path: Array.from({ length: levels }, (): Digest => [0n, 0n, 0n, 0n, 0n]),
  });
  const query = {
    main: leaf(ELEMENT_WORDS.mainRows, depth),
    aux: leaf(ELEMENT_WORDS.auxRows, depth),
    quotient: leaf(ELEMENT_WORDS.quotientRows, depth),
    firstPath: leaf(3, depth).path,
    opposites: Array.from({ length: friRounds }, (_, round) => leaf(3, depth - round)),
  };
  const rootWords = 5 * (3 + friRounds + 1);
  const outOfDomainWords = 2 * 3 * (MAIN_COLUMNS + AUX_COLUMNS + QUOTIENT_SEGMENTS);
  return {
    log2PaddedHeight,
    messages: [zeros(rootWords + outOfDomainWords + 3 * 2 ** lastDepth)],
    lastPolynomial: zeros(3 * maxCoefficients),
    queries: Array.from({ length: queries }, () => query),
  };
}
