// Our verdict on changed proofs, beside the crate's.
import fc from 'fast-check';
import { claimToJson, verify } from '../../../src/entries/verify.js';
import { P } from '../../../src/math/field.js';
import type { SecurityOptions } from '../../../src/stark/parameters.js';
import { verdictOf } from '../../../test/stark/support/fixtures.js';
import { variantsOf, withWord, type Variant } from '../../../test/stark/support/mutations.js';
import { askCrate } from './crate-stark.js';

const BATCH = 500;

/** Every word plus one, and then changes of all kinds, until there are `count` variants. */
function* batches(original: Variant, count: number): Generator<Variant[]> {
  const { words } = original.proof;
  for (let first = 0; first < words.length; first += BATCH) {
    yield Array.from(words.subarray(first, first + BATCH), (word, offset) => ({
      claim: original.claim,
      proof: withWord(original.proof, first + offset, (word + 1n) % P),
    }));
  }
  const variants = variantsOf(original);
  for (let done = words.length; done < count; done += BATCH) {
    yield fc.sample(variants, { seed: done, numRuns: Math.min(BATCH, count - done) });
  }
}

/** The variant as one replaced range of the original's words, in the form that `stark verify-edits` reads. */
function editOf({ proof: { words } }: Variant, { claim, proof }: Variant): string {
  const changed = proof.words;
  const shorter = Math.min(words.length, changed.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && words[head] === changed[head]) head++;
  while (head + tail < shorter && words[words.length - 1 - tail] === changed[changed.length - 1 - tail]) tail++;
  const insert = changed.subarray(head, changed.length - tail).join();
  return `{"at":${head},"remove":${words.length - head - tail},"insert":[${insert}],"claim":${claimToJson(claim)}}`;
}

/** The documented difference: the crate reduces a word of p or more, and we refuse it. */
function isUnreduced({ proof: { words } }: Variant, { proof }: Variant): boolean {
  return proof.words.length === words.length && proof.words.every((word, at) => word % P === words[at]);
}

/** Counts the pairs of verdicts over any number of proofs. */
export class Verdicts {
  readonly #tally = new Map<string, number>();
  #total = 0;
  disagreements = 0;

  compare(original: Variant, options: SecurityOptions, count: number): void {
    for (const variants of batches(original, count)) {
      const edits = variants.map((variant) => editOf(original, variant));
      const lines = askCrate('verify-edits', original, options, { input: edits.join('\n') }).split('\n');
      variants.forEach((variant, at) => {
        const { valid, panicked } = JSON.parse(lines[at]) as { valid: boolean; panicked: boolean };
        const ours = verdictOf(() => verify(variant.claim, variant.proof, options));
        const documented = valid && ours === 'non-canonical-word' && isUnreduced(original, variant);
        if (valid !== (ours === 'accepted') && !documented) {
          this.disagreements++;
          console.error(`we say ${ours}, and the crate ${valid ? 'accepts' : 'rejects'}: ${edits[at].slice(0, 200)}`);
        }
        const row = `${ours}; the crate ${panicked ? 'panics' : valid ? 'accepts' : 'rejects'}`;
        this.#tally.set(row, (this.#tally.get(row) ?? 0) + 1);
        this.#total++;
      });
    }
  }

  print(): void {
    for (const [row, count] of [...this.#tally].sort(([, a], [, b]) => b - a)) {
      console.log(`${String(count).padStart(6)}  ${row}`);
    }
    console.log(`${this.#total} variants of proofs, ${this.disagreements} disagreements`);
  }
}
