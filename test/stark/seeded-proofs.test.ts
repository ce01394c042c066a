import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { proofToBytes } from '../../src/formats/proof.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { measure } from '../../src/vm/measure.js';
import { proveLocally } from '../support/proving.js';
import { fixturePath, readExecution, readProof, sha256, WEAK } from './support/fixtures.js';
import { executionOf, SEEDED_CASES } from './support/seeded-cases.js';

const crateHashes = JSON.parse(readFileSync(fixturePath('seeded-hashes.json'), 'utf8'));

test.each(SEEDED_CASES.map((entry) => [entry.name, entry] as const))(
  "%s gives the crate's proof",
  async (name, entry) => {
    const execution = executionOf(entry);
    expect(measure(execution).heights).toMatchObject(entry.heights ?? {});
    const { claim, proof } = await proveLocally(execution, {
      security: entry.options,
      seed: Buffer.from(entry.seed, 'hex'),
    });
    expect(sha256(proofToBytes(proof))).toBe(crateHashes[name]);
    verifyProof(claim, proof, entry.options);
  },
);

test("a program that fills all nine tables gives the crate's proof", async () => {
  const { proof } = await proveLocally(readExecution(), { security: WEAK, seed: new Uint8Array(32).fill(1) });
  expect(sha256(proofToBytes(proof))).toBe(sha256(proofToBytes(readProof('weak.proof'))));
});
