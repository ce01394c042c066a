import { createEngine, TritonError, type Claim, type Engine, type Proof } from '../../src/entries/index.js';
import { digestToHex } from '../../src/formats/hex.js';
import { byId, say, showFacts } from '../dom.js';
import { formatSeconds, formatWords, messageOf } from '../format.js';
import { sayFailure } from '../tasks.js';

const EMPTY_SLOT = 'none yet';

/** Checks a claim against a proof as soon as it has both. It has its own engine, so it need not wait for a proof. */
export class VerifierPanel {
  readonly note = byId('verdict');
  readonly #security = byId<HTMLInputElement>('verify-security');
  readonly #expansion = byId<HTMLInputElement>('verify-expansion');
  #engine: Promise<Engine> | undefined;
  #claim: Claim | undefined;
  #proof: Proof | undefined;
  /** Counts changes, so that a verdict is shown only for the files that it was reached on. */
  #version = 0;

  constructor() {
    for (const field of [this.#security, this.#expansion]) field.addEventListener('change', () => void this.check());
  }

  /** Undefined empties the slot. */
  setClaim(name: string, claim: Claim | undefined): void {
    this.#claim = claim;
    this.#fillSlot('claim-slot', claim && name);
    const facts = byId('claim-facts');
    if (!claim) return facts.replaceChildren();
    showFacts(facts, {
      'Program digest': digestToHex(claim.programDigest),
      'Public input': formatWords(claim.input),
      Output: formatWords(claim.output),
    });
  }

  setProof(name: string, proof: Proof | undefined): void {
    this.#proof = proof;
    this.#fillSlot('proof-slot', proof && name);
  }

  reveal(): void {
    byId('verify-title').focus({ preventScroll: true });
    this.note.closest('section')!.scrollIntoView({ block: 'nearest' });
  }

  async check(): Promise<void> {
    const [claim, proof, version] = [this.#claim, this.#proof, ++this.#version];
    if (!claim || !proof) return say(this.note, claim || proof ? `Now add the ${claim ? 'proof' : 'claim'}.` : '');
    say(this.note, 'Verifying…');
    const options = { securityLevel: this.#security.valueAsNumber, log2ExpansionFactor: this.#expansion.valueAsNumber };
    try {
      const engine = await this.#openEngine();
      const start = performance.now();
      await engine.verify(claim, proof, options);
      if (version !== this.#version) return;
      const time = formatSeconds((performance.now() - start) / 1000);
      say(
        this.note,
        `Valid at ${options.securityLevel} bits, checked in ${time}. The proof attests to the claim below.`,
        'good',
      );
    } catch (error) {
      if (version !== this.#version) return;
      const rejected = error instanceof TritonError && error.code === 'INVALID_PROOF';
      if (rejected) say(this.note, `Rejected: ${messageOf(error)}`, 'bad');
      else sayFailure(this.note, error);
    }
  }

  #openEngine(): Promise<Engine> {
    return (this.#engine ??= createEngine({ backend: 'wasm' }).catch((error: unknown) => {
      this.#engine = undefined;
      throw error;
    }));
  }

  #fillSlot(id: string, name: string | undefined): void {
    this.#version++;
    say(this.note, '');
    byId(id).textContent = name ?? EMPTY_SLOT;
    byId(id).parentElement!.classList.toggle('filled', name !== undefined);
  }
}
