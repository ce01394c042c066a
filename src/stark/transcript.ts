import { encodeClaim, type Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import { Sponge } from '../hash/sponge.js';
import type { XFelt } from '../math/extension.js';
import { assembleProof, encodeItem, isAbsorbed, type ItemKind, type ProofItem } from './proof-items.js';
import { readProofItems } from './proof-reader.js';
import { reject } from './rejection.js';

/** Fiat-Shamir: all that is sampled depends on the claim and on every commitment so far. */
export abstract class Transcript {
  protected readonly sponge = new Sponge();

  constructor(claim: Claim) {
    this.sponge.padAndAbsorb(encodeClaim(claim));
  }

  sampleScalars(count: number): XFelt[] {
    return this.sponge.sampleScalars(count);
  }

  sampleIndices(bound: number, count: number): number[] {
    return this.sponge.sampleIndices(bound, count);
  }
}

export class ProverTranscript extends Transcript {
  readonly #encodedItems: BigUint64Array[] = [];

  /** Copies the item: the caller may reuse its arrays. */
  send(item: ProofItem): void {
    const encoded = encodeItem(item);
    if (isAbsorbed(item.kind)) this.sponge.padAndAbsorb(encoded);
    this.#encodedItems.push(encoded);
  }

  toProof(): Proof {
    return assembleProof(this.#encodedItems);
  }
}

export class VerifierTranscript extends Transcript {
  readonly #items: Iterator<ProofItem, void>;
  #received = 0;

  constructor(claim: Claim, proof: Proof) {
    super(claim);
    this.#items = readProofItems(proof);
  }

  receive<Kind extends ItemKind>(kind: Kind): ProofItem & { kind: Kind } {
    const details = { item: this.#received++, expected: kind };
    const { value: item } = this.#items.next();
    if (!item) reject('missing-item', `it ends before item ${details.item}, which should be ${kind}`, details);
    if (item.kind !== kind) {
      // The number of FRI rounds follows from the options, so this is where most mismatches show.
      const hint = 'it may have been made with other security options';
      reject('unexpected-item', `item ${details.item} should be ${kind}, and is ${item.kind}; ${hint}`, details);
    }
    // An item has one encoding only, so these are the words that were read.
    if (isAbsorbed(kind)) this.sponge.padAndAbsorb(encodeItem(item));
    return item as ProofItem & { kind: Kind };
  }

  expectEnd(): void {
    const { value: item } = this.#items.next();
    if (item) reject('extra-item', `it should end after ${this.#received} items, and goes on with ${item.kind}`);
  }
}
