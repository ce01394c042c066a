// In place of the prover's transcript. Workers that compute nothing give the host wrong words, so the items that it sends
// are exchanged for those of the recorded proof. It then draws the true challenges, and verifies the true proof.
import type { Claim } from '../../../src/codec/claim.js';
import type { Proof } from '../../../src/codec/proof.js';
import type { ProofItem } from '../../../src/stark/proof-items.js';
import { ProverTranscript as RealTranscript } from '../../../src/stark/transcript.js';
import { record, recorded } from './recordings.js';
import { shared } from './setup.js';

export class ProverTranscript extends RealTranscript {
  readonly #recording = shared().setup.mode === 'record';
  readonly #kind: string;
  readonly #items: ProofItem[];

  constructor(claim: Claim) {
    super(claim);
    this.#kind = `items-${claim.programDigest[0]}-${claim.input[0]}`;
    this.#items = this.#recording ? [] : recorded<ProofItem[]>(this.#kind)[0];
  }

  override send(item: ProofItem): void {
    if (this.#recording) this.#items.push(structuredClone(item));
    super.send(this.#recording ? item : this.#items.shift()!);
  }

  override toProof(): Proof {
    if (this.#recording) record(this.#kind, this.#items);
    return super.toProof();
  }
}
