import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { TritonError } from '../../../src/errors.js';
import { claimFromJson } from '../../../src/formats/claim.js';
import { parseInput } from '../../../src/formats/input.js';
import { toNonDeterminism } from '../../../src/formats/non-determinism.js';
import { proofFromBytes } from '../../../src/formats/proof.js';
import { assemble } from '../../../src/isa/assembler.js';

export const fixturePath = (name: string) => fileURLToPath(new URL(`../../fixtures/proofs/${name}`, import.meta.url));

export const readClaim = () => claimFromJson(readFileSync(fixturePath('triton.claim')));
export const readProof = (name: 'triton.proof' | 'weak.proof') => proofFromBytes(readFileSync(fixturePath(name)));

/** What the two proofs are proofs of. It fills all nine tables. */
export const readExecution = () => ({
  program: assemble(readFileSync(fixturePath('program.tasm'), 'utf8')),
  publicInput: parseInput(readFileSync(fixturePath('input.txt'))),
  nonDeterminism: toNonDeterminism(),
});

export const sha256 = (data: string | Uint8Array) => createHash('sha256').update(data).digest('hex');

/** The options of `weak.proof`. */
export const WEAK = { securityLevel: 8 };

/** The reason for which `check` rejects a proof, or 'accepted'. Any other error is thrown on. */
export function verdictOf(check: () => unknown) {
  try {
    check();
    return 'accepted';
  } catch (error) {
    if (error instanceof TritonError && error.code === 'INVALID_PROOF') return error.details.reason as string;
    throw error;
  }
}
