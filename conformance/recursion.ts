// The case `recursion` runs the verifier of `tasm-lib` on the proof that the case `fibonacci` keeps.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Claim } from '../src/codec/claim.js';
import type { Proof } from '../src/codec/proof.js';
import { claimFromJson } from '../src/formats/claim.js';
import { proofFromBytes } from '../src/formats/proof.js';
import { recursionNonDeterminism } from '../src/tasm/recursion.js';
import type { Execution } from '../src/vm/execution.js';
import { run } from '../src/vm/run.js';
import { readCase } from './case.js';

/** Whether a folder of cases holds the two that `checkRecursion` reads. */
export function hasRecursionCases(root: string): boolean {
  return existsSync(join(root, 'recursion', 'job.json')) && existsSync(join(root, 'fibonacci', 'triton.proof'));
}

/** Throws on a failure. `prove` is to use the default parameters and fresh randomness. */
export async function checkRecursion(
  root: string,
  prove: (job: Execution) => Promise<{ claim: Claim; proof: Proof }>,
): Promise<void> {
  const outer = readCase(join(root, 'recursion'));
  const inner = readCase(join(root, 'fibonacci'));

  const claim = claimFromJson(readFileSync(join(inner.folder, 'triton.claim')));
  const built = recursionNonDeterminism(claim, proofFromBytes(readFileSync(join(inner.folder, 'triton.proof'))));
  for (const kind of ['individualTokens', 'digests', 'ram'] as const) {
    if (!isDeepStrictEqual(built[kind], outer.job.nonDeterminism[kind])) {
      throw new Error(`the non-determinism built from the kept proof differs from the job's in ${kind}`);
    }
  }

  const fresh = await prove(inner.job);
  const nonDeterminism = recursionNonDeterminism(fresh.claim, fresh.proof);
  run({ program: outer.job.program, publicInput: outer.job.publicInput, nonDeterminism });
}
