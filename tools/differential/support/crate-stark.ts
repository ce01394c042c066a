// The crate's prover and verifier, as functions of values.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Claim } from '../../../src/codec/claim.js';
import type { Proof } from '../../../src/codec/proof.js';
import { claimToJson } from '../../../src/formats/claim.js';
import { proofToBytes } from '../../../src/formats/proof.js';
import type { SecurityOptions } from '../../../src/stark/parameters.js';
import { runReference, type RunOptions } from './reference.js';

export interface Statement {
  readonly claim: Claim;
  readonly proof: Proof;
}

function inScratchFolder<T>(options: SecurityOptions, use: (folder: string, flags: string[]) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'triton-differential-'));
  try {
    const flags = {
      claim: join(folder, 'claim'),
      proof: join(folder, 'proof'),
      'security-level': options.securityLevel,
      'log2-expansion-factor': options.log2ExpansionFactor,
    };
    return use(
      folder,
      Object.entries(flags).flatMap(([name, value]) => [`--${name}`, `${value}`]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The bytes of the crate's proof of a program that takes no input. The seed is in hexadecimal. */
export function crateProof(source: string, options: SecurityOptions, seed: string): Uint8Array {
  return inScratchFolder(options, (folder, flags) => {
    writeFileSync(join(folder, 'program.tasm'), source);
    runReference('stark', ['prove', '--case', folder, '--seed', seed, ...flags]);
    return readFileSync(join(folder, 'proof'));
  });
}

/** The output of a command of the binary `stark` that reads a claim and a proof. */
export function askCrate(
  command: 'verify' | 'verify-edits' | 'recursion-input',
  { claim, proof }: Statement,
  options: SecurityOptions,
  run?: RunOptions,
): string {
  return inScratchFolder(options, (folder, flags) => {
    writeFileSync(join(folder, 'claim'), claimToJson(claim));
    writeFileSync(join(folder, 'proof'), proofToBytes(proof));
    return runReference('stark', [command, ...flags], run);
  });
}
