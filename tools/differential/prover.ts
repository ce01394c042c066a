// Holds our prover to the crate's: the same bytes from the same seed, and acceptance of proofs with fresh randomness.
// With --record, it first rewrites the hashes of the crate's proofs that the unit tests read.
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { proofToBytes } from '../../src/formats/proof.js';
import { fixturePath, sha256 } from '../../test/stark/support/fixtures.js';
import { executionOf, SEEDED_CASES, type SeededCase } from '../../test/stark/support/seeded-cases.js';
import { proveLocally } from '../../test/support/proving.js';
import { askCrate, crateProof } from './support/crate-stark.js';

const RANDOM_CASES = 12;
const HASHES = fixturePath('seeded-hashes.json');

/** The same programs under other parameters and seeds. */
const randomCases = fc
  .sample(
    fc.record({
      source: fc.constantFrom(...SEEDED_CASES.map(({ source }) => source)),
      options: fc.record({
        securityLevel: fc.integer({ min: 1, max: 256 }),
        log2ExpansionFactor: fc.integer({ min: 1, max: 4 }),
      }),
      seed: fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => Buffer.from(bytes).toString('hex')),
    }),
    { seed: 1, numRuns: RANDOM_CASES, unbiased: true },
  )
  .map((entry, index): SeededCase => ({ ...entry, name: `random case ${index}, ${JSON.stringify(entry.options)}` }));

const cases = [...SEEDED_CASES, ...randomCases];
const crateHashes = new Map(
  cases.map(({ name, source, options, seed }) => [name, sha256(crateProof(source, options, seed))]),
);

if (process.argv.includes('--record')) {
  const hashes = Object.fromEntries(SEEDED_CASES.map(({ name }) => [name, crateHashes.get(name)]));
  writeFileSync(HASHES, `${JSON.stringify(hashes, null, 2)}\n`);
}

let disagreements = 0;
function check(agrees: boolean, failure: string): void {
  if (agrees) return;
  disagreements++;
  console.error(failure);
}

const recorded = JSON.parse(readFileSync(HASHES, 'utf8'));
for (const { name } of SEEDED_CASES)
  check(recorded[name] === crateHashes.get(name), `${name}: the recorded hash is not the crate's`);

for (const entry of cases) {
  const { proof } = await proveLocally(executionOf(entry), {
    security: entry.options,
    seed: Buffer.from(entry.seed, 'hex'),
  });
  check(sha256(proofToBytes(proof)) === crateHashes.get(entry.name), `${entry.name}: our proof is not the crate's`);
}

const freshCases = cases.filter((_, index) => index % 4 === 0);
for (const entry of freshCases) {
  const seed = randomBytes(32);
  const statement = await proveLocally(executionOf(entry), { security: entry.options, seed });
  const { valid, error } = JSON.parse(askCrate('verify', statement, entry.options, { statuses: [0, 1] }));
  check(valid, `${entry.name}: the crate rejects our proof from the seed ${seed.toString('hex')}: ${error}`);
}

console.log(`prover: ${cases.length} seeded proofs, ${freshCases.length} fresh ones, ${disagreements} disagreements`);
process.exitCode = disagreements === 0 ? 0 : 1;
