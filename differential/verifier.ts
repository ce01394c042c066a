// Changes a proof in over 10,000 ways, and compares our verdict on each with the crate's.
import fc from 'fast-check';
import { claimToJson, verify } from '../src/entries/verify.js';
import { P } from '../src/math/field.js';
import { resolveSecurityOptions } from '../src/stark/parameters.js';
import { readClaim, readProof, verdictOf, WEAK } from '../test/stark/support/fixtures.js';
import { variantsOf, withWord, type Variant } from '../test/stark/support/mutations.js';
import { askCrate } from './support/crate-stark.js';

const RANDOM_VARIANTS = 5000;
const BATCH = 250;

const original = { claim: readClaim(), proof: readProof('weak.proof') };
const { words } = original.proof;

/** Every word plus one, and then changes of all kinds. */
function* batches(): Generator<Variant[]> {
  for (let first = 0; first < words.length; first += BATCH) {
    yield Array.from(words.subarray(first, first + BATCH), (word, offset) => ({
      claim: original.claim,
      proof: withWord(original.proof, first + offset, (word + 1n) % P),
    }));
  }
  const variants = variantsOf(original);
  for (let seed = 0; seed < RANDOM_VARIANTS / BATCH; seed++) yield fc.sample(variants, { seed, numRuns: BATCH });
}

/** The variant as one replaced range of the original's words, in the form that `stark verify-edits` reads. */
function editOf({ claim, proof }: Variant): string {
  const shorter = Math.min(words.length, proof.words.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && words[head] === proof.words[head]) head++;
  while (head + tail < shorter && words.at(-1 - tail) === proof.words.at(-1 - tail)) tail++;
  const insert = proof.words.subarray(head, proof.words.length - tail).join();
  return `{"at":${head},"remove":${words.length - head - tail},"insert":[${insert}],"claim":${claimToJson(claim)}}`;
}

function crateVerdicts(variants: Variant[]): { valid: boolean; panicked: boolean }[] {
  const input = variants.map(editOf).join('\n');
  const output = askCrate('verify-edits', original, resolveSecurityOptions(WEAK), { input });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The documented difference: the crate reduces a word of p or more, and we refuse it. */
function isUnreducedOriginal({ proof }: Variant): boolean {
  return proof.words.length === words.length && proof.words.every((word, at) => word % P === words[at]);
}

const tally = new Map<string, number>();
let total = 0;
let disagreements = 0;
for (const variants of batches()) {
  const verdicts = crateVerdicts(variants);
  variants.forEach((variant, at) => {
    const { valid, panicked } = verdicts[at];
    const ours = verdictOf(() => verify(variant.claim, variant.proof, WEAK));
    const documented = valid && ours === 'non-canonical-word' && isUnreducedOriginal(variant);
    if (valid !== (ours === 'accepted') && !documented) {
      disagreements++;
      console.error(`we say ${ours}, and the crate ${valid ? 'accepts' : 'rejects'}: ${editOf(variant).slice(0, 200)}`);
    }
    const row = `${ours}; the crate ${panicked ? 'panics' : valid ? 'accepts' : 'rejects'}`;
    tally.set(row, (tally.get(row) ?? 0) + 1);
    total++;
  });
}

for (const [row, count] of [...tally].sort(([, a], [, b]) => b - a))
  console.log(`${String(count).padStart(6)}  ${row}`);
console.log(`verifier: ${total} variants, ${disagreements} disagreements`);
process.exitCode = disagreements === 0 ? 0 : 1;
