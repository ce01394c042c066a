// Changes to a valid claim and proof, for the property test and for the differential run against the crate.
import fc from 'fast-check';
import type { Claim } from '../../../src/codec/claim.js';
import type { Proof } from '../../../src/codec/proof.js';
import { concatWords } from '../../../src/codec/words.js';
import { digestAt } from '../../../src/hash/digest.js';
import { P } from '../../../src/math/field.js';
import { assembleProof, ELEMENT_WORDS, encodeItem, type ProofItem } from '../../../src/stark/proof-items.js';
import { readProofItems } from '../../../src/stark/proof-reader.js';

export interface Variant {
  readonly claim: Claim;
  readonly proof: Proof;
}

export const proofOf = (items: readonly ProofItem[]) => assembleProof(items.map(encodeItem));

export function withWord({ words }: Proof, at: number, word: bigint): Proof {
  return { words: words.with(at, word) };
}

/** Drops elements from the end, or repeats the last. */
export function resize(words: BigUint64Array, elementWords: number, change: number) {
  if (change < 0) return words.subarray(0, Math.max(0, words.length + change * elementWords));
  return concatWords(words, ...Array.from({ length: change }, () => words.subarray(-elementWords)));
}

/** The positions of all words that are not payload: lengths, counts, item kinds and the height. */
export function framingPositions(proof: Proof) {
  const blank = (words: BigUint64Array) => words.map(() => P);
  const blanked = [...readProofItems(proof)].map((item): ProofItem => {
    if (item.kind === 'log2PaddedHeight') return item;
    if (item.kind === 'merkleRoot') return { ...item, root: [P, P, P, P, P] };
    if (item.kind !== 'friResponse') return { ...item, words: blank(item.words) };
    return { ...item, words: blank(item.words), authentication: blank(item.authentication) };
  });
  return [...proofOf(blanked).words].flatMap((word, at) => (word === P ? [] : [at]));
}

const felt = fc.oneof(
  fc.bigInt(0n, 40n),
  fc.constantFrom(2n ** 32n - 1n, 2n ** 32n, 2n ** 53n, 2n ** 63n, P - 1n),
  fc.bigInt(0n, P - 1n),
);
const change = fc.constantFrom(-100, -2, -1, 1, 2);

/** A few of these change nothing, which shows that both verifiers can say yes. */
export function variantsOf({ claim, proof }: Variant): fc.Arbitrary<Variant> {
  const { words } = proof;
  const items = [...readProofItems(proof)];
  const anyItem = fc.nat(items.length - 1);
  const anyWord = fc.noBias(fc.nat(words.length - 1));
  const framing = fc.constantFrom(...framingPositions(proof));

  const resized = (item: ProofItem, by: number, second: boolean): ProofItem => {
    if (item.kind === 'merkleRoot' || item.kind === 'log2PaddedHeight') return item;
    if (item.kind !== 'friResponse') return { ...item, words: resize(item.words, ELEMENT_WORDS[item.kind], by) };
    return second
      ? { ...item, authentication: resize(item.authentication, 5, by) }
      : { ...item, words: resize(item.words, 3, by) };
  };

  const proofs = fc.oneof(
    fc.tuple(anyWord, felt).map(([at, word]) => withWord(proof, at, word)),
    fc.tuple(framing, felt).map(([at, word]) => withWord(proof, at, word)),
    fc.tuple(framing, change).map(([at, by]) => withWord(proof, at, (words[at] + P + BigInt(by)) % P)),
    framing.map((at) => withWord(proof, at, words[at] + P)),
    fc.tuple(anyWord, fc.bigInt(P, 2n ** 64n - 1n)).map(([at, word]) => withWord(proof, at, word)),
    fc
      .tuple(fc.oneof(anyWord, framing, fc.constant(words.length)), fc.nat(6), fc.array(felt, { maxLength: 6 }))
      .map(([at, drop, add]) => ({ words: concatWords(words.subarray(0, at), add, words.subarray(at + drop)) })),
    anyWord.map((length) => ({ words: words.subarray(0, length) })),
    anyItem.map((at) => proofOf(items.toSpliced(at, 1))),
    fc.tuple(fc.nat(items.length), anyItem).map(([at, copy]) => proofOf(items.toSpliced(at, 0, items[copy]))),
    fc.tuple(anyItem, anyItem).map(([a, b]) => proofOf(items.with(a, items[b]).with(b, items[a]))),
    fc
      .tuple(anyItem, change, fc.boolean())
      .map(([at, by, second]) => proofOf(items.with(at, resized(items[at], by, second)))),
  );

  const claims = fc.oneof(
    fc.nat(12).map((version) => ({ ...claim, version })),
    fc.array(felt, { maxLength: 3 }).map((input) => ({ ...claim, input })),
    fc.array(felt, { maxLength: 3 }).map((output) => ({ ...claim, output })),
    fc
      .tuple(fc.nat(4), felt)
      .map(([at, word]) => ({ ...claim, programDigest: digestAt(claim.programDigest.with(at, word), 0) })),
  );

  return fc.oneof(
    { weight: 11, arbitrary: proofs.map((changed) => ({ claim, proof: changed })) },
    { weight: 1, arbitrary: claims.map((changed) => ({ claim: changed, proof })) },
  );
}
