// Compares the secret input that we build for the in-VM verifier with tasm-lib's, on fresh proofs of several shapes.
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { nonDeterminismFromJson } from '../../src/formats/non-determinism.js';
import { DEFAULT_SECURITY } from '../../src/stark/parameters.js';
import { recursionNonDeterminism } from '../../src/tasm/recursion.js';
import { readExecution } from '../../test/stark/support/fixtures.js';
import { proveLocally } from '../../test/support/proving.js';
import { askCrate } from './support/crate-stark.js';

const SECURITIES = [
  DEFAULT_SECURITY,
  { securityLevel: 1, log2ExpansionFactor: 2 },
  { securityLevel: 240, log2ExpansionFactor: 1 },
  { securityLevel: 48, log2ExpansionFactor: 3 },
];

let disagreements = 0;
for (const security of SECURITIES) {
  const seed = randomBytes(32);
  const { claim, proof } = await proveLocally(readExecution(), { security, seed });
  const theirs = nonDeterminismFromJson(askCrate('recursion-input', { claim, proof }, security));
  if (!isDeepStrictEqual(recursionNonDeterminism(claim, proof, security), theirs)) {
    disagreements++;
    console.error(`${JSON.stringify(security)}, seed ${seed.toString('hex')}: the non-determinism differs`);
  }
}

console.log(`recursion: ${SECURITIES.length} proofs, ${disagreements} disagreements`);
process.exitCode = disagreements === 0 ? 0 : 1;
