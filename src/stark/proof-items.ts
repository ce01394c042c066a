import { AUX_COLUMNS, MAIN_COLUMNS } from '../air/layout.js';
import type { Proof } from '../codec/proof.js';
import { concatWords, listField, withLength } from '../codec/words.js';
import { DIGEST_WORDS, type Digest } from '../hash/digest.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS } from './parameters.js';

/** One message of the prover. `words` are row-major, with three to an extension element and five to a digest. */
export type ProofItem =
  | { readonly kind: 'merkleRoot'; readonly root: Digest }
  | { readonly kind: 'log2PaddedHeight'; readonly log2PaddedHeight: number }
  | { readonly kind: 'friResponse'; readonly words: BigUint64Array; readonly authentication: BigUint64Array }
  | { readonly kind: WordsItemKind; readonly words: BigUint64Array };

export type WordsItemKind = keyof typeof ELEMENT_WORDS;
export type ItemKind = ProofItem['kind'];

/** An item is encoded with its position in this list. */
export const ITEM_KINDS: readonly ItemKind[] = [
  'merkleRoot',
  'log2PaddedHeight',
  'outOfDomainMainRow',
  'outOfDomainAuxRow',
  'outOfDomainSegments',
  'friPolynomial',
  'authenticationStructure',
  'mainRows',
  'auxRows',
  'quotientRows',
  'friCodeword',
  'friResponse',
];

/** An out-of-domain item is one element of this size. Each of the others is a list of such elements. */
export const ELEMENT_WORDS = {
  outOfDomainMainRow: 3 * MAIN_COLUMNS,
  outOfDomainAuxRow: 3 * AUX_COLUMNS,
  outOfDomainSegments: 3 * QUOTIENT_SEGMENTS,
  friPolynomial: 3,
  authenticationStructure: DIGEST_WORDS,
  mainRows: MAIN_COLUMNS,
  auxRows: 3 * AUX_COLUMNS,
  quotientRows: 3 * RANDOMIZED_SEGMENTS,
  friCodeword: 3,
};

/** Whether the item feeds the Fiat-Shamir sponge. Those that do not are bound by a Merkle root that did. */
export function isAbsorbed(kind: ItemKind): boolean {
  return ITEM_KINDS.indexOf(kind) <= ITEM_KINDS.indexOf('friPolynomial');
}

/** A polynomial is written without the zero coefficients at its top. */
export function encodeItem(item: ProofItem): BigUint64Array {
  return concatWords([BigInt(ITEM_KINDS.indexOf(item.kind))], encodePayload(item));
}

function encodePayload(item: ProofItem): ArrayLike<bigint> {
  switch (item.kind) {
    case 'merkleRoot':
      return item.root;
    case 'log2PaddedHeight':
      return [BigInt(item.log2PaddedHeight)];
    case 'outOfDomainMainRow':
    case 'outOfDomainAuxRow':
    case 'outOfDomainSegments':
      return item.words;
    case 'friPolynomial': {
      const coefficients = Math.ceil((item.words.findLastIndex((word) => word !== 0n) + 1) / 3);
      return withLength(listField(item.words.subarray(0, 3 * coefficients), 3));
    }
    case 'friResponse':
      return withLength(listField(item.words, 3), listField(item.authentication, DIGEST_WORDS));
    default:
      return listField(item.words, ELEMENT_WORDS[item.kind]);
  }
}

/** Joins the results of `encodeItem`. */
export function assembleProof(encodedItems: readonly BigUint64Array[]): Proof {
  return { words: withLength([BigInt(encodedItems.length)], ...encodedItems.map((item) => withLength(item))) };
}
