// A proof as the secret input of the generated verifier.
import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import type { Digest } from '../../hash/digest.js';
import type { Felt } from '../../math/field.js';
import type { SecurityOptions } from '../../stark/parameters.js';
import { ELEMENT_WORDS, type ProofItem } from '../../stark/proof-items.js';
import { readProofItems } from '../../stark/proof-reader.js';
import { verifiedOpenings } from '../../stark/verifier/verify.js';
import type { Opening } from '../../stark/verifier/openings.js';
import { auxColumnsInRam } from './queries.js';
import { tokensForMemory } from './transcript.js';

/** A row or a value, and the siblings from its leaf to the root. */
export interface OpenedLeaf {
  readonly words: BigUint64Array;
  readonly path: readonly Digest[];
}

export interface OpenedQuery {
  readonly main: OpenedLeaf;
  readonly aux: OpenedLeaf;
  readonly quotient: OpenedLeaf;
  /** The verifier computes the first codeword's value, and needs only its path. */
  readonly firstPath: readonly Digest[];
  readonly opposites: readonly OpenedLeaf[];
}

/** A proof with a whole path for each leaf. */
export interface ExpandedProof {
  readonly log2PaddedHeight: number;
  /** In the order of the proof: the three tables' roots, the out-of-domain rows, FRI's roots, the last codeword. */
  readonly messages: readonly ArrayLike<Felt>[];
  readonly lastPolynomial: BigUint64Array;
  readonly queries: readonly OpenedQuery[];
}

/** Verifies a proof on the way, and throws as `verifyProof` does. */
export function expandProof(claim: Claim, proof: Proof, security: SecurityOptions): ExpandedProof {
  const { fri, tables } = verifiedOpenings(claim, proof, security);
  const items = [...readProofItems(proof)];
  const end = items.findIndex(({ kind }) => kind === 'friPolynomial');
  const wordsOf = (item: ProofItem): BigUint64Array =>
    'words' in item ? item.words : BigUint64Array.from('root' in item ? item.root : []);
  const queries = tables[0].leafIndices.map((_, query) => {
    const leafOf = ({ words, leafIndices, tree }: Opening, width: number): OpenedLeaf => ({
      words: words.subarray(width * query, width * (query + 1)),
      path: tree.path(leafIndices[query]),
    });
    const [first, ...opposites] = fri.map((opening) => leafOf(opening, 3));
    return {
      main: leafOf(tables[0], ELEMENT_WORDS.mainRows),
      aux: leafOf(tables[1], ELEMENT_WORDS.auxRows),
      quotient: leafOf(tables[2], ELEMENT_WORDS.quotientRows),
      firstPath: first.path,
      opposites,
    };
  });
  return {
    log2PaddedHeight: statedHeight(proof),
    messages: items.slice(1, end).map(wordsOf),
    lastPolynomial: wordsOf(items[end]),
    queries,
  };
}

/** The log2 of the padded height of a proof that has been verified. */
export function statedHeight(proof: Proof): number {
  const [first] = readProofItems(proof);
  return (first as ProofItem & { kind: 'log2PaddedHeight' }).log2PaddedHeight;
}

/** Collects secret input in the order in which a program takes it. */
export class WitnessWriter {
  readonly witness = { individualTokens: [] as Felt[], digests: [] as Digest[], ram: new Map<Felt, Felt>() };
  #nextAddress: Felt;

  /** RAM is filled upwards from `address`. */
  constructor(address: Felt) {
    this.#nextAddress = address;
  }

  addTokens(tokens: Iterable<Felt>): void {
    for (const token of tokens) this.witness.individualTokens.push(token);
  }

  /** Adds the address at which the next words of RAM will lie, as a token. */
  addPointer(): void {
    this.addTokens([this.#nextAddress]);
  }

  addToRam(words: Iterable<Felt>): void {
    for (const word of words) this.witness.ram.set(this.#nextAddress++, word);
  }

  /** What one call of the verifier takes. */
  addProof({ log2PaddedHeight, messages, lastPolynomial, queries }: ExpandedProof): void {
    this.addTokens([BigInt(log2PaddedHeight)]);
    for (const message of messages) this.addTokens(tokensForMemory(message));
    this.addTokens([BigInt(lastPolynomial.length / 3), ...tokensForMemory(lastPolynomial, 3)]);
    this.addPointer();
    const auxWordsInRam = 3 * auxColumnsInRam(queries.length);
    for (const { main, aux, quotient, firstPath, opposites } of queries) {
      this.addToRam([...main.words, ...aux.words.subarray(0, auxWordsInRam), ...quotient.words]);
      this.addTokens(aux.words.subarray(auxWordsInRam).toReversed());
      for (const { words } of opposites) this.addTokens(words.toReversed());
      const paths = [main.path, quotient.path, aux.path, firstPath, ...opposites.map(({ path }) => path)];
      this.witness.digests.push(...paths.flat());
    }
  }
}
