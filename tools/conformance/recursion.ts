// The case `recursion` runs the verifier of `tasm-lib` on the proof that the case `fibonacci` keeps.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { claimFromJson } from '../../src/formats/claim.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { recursionNonDeterminism } from '../../src/tasm/recursion.js';
import { run } from '../../src/vm/run.js';
import { jobPaths, readCase, readTexts } from './case.js';
import type { Driver } from './hosts.js';

/** Whether a folder of cases holds the two that `checkRecursion` reads. */
export function hasRecursionCases(root: string): boolean {
  return existsSync(join(root, 'recursion', 'job.json')) && existsSync(join(root, 'fibonacci', 'triton.proof'));
}

/** The input built from the kept proof must be the job's, and that from a fresh proof must pass. Throws on a failure. */
export async function checkRecursion(driver: Driver, root: string): Promise<void> {
  const outer = readCase(join(root, 'recursion'));
  const inner = join(root, 'fibonacci');

  const claim = claimFromJson(readFileSync(join(inner, 'triton.claim')));
  const built = recursionNonDeterminism(claim, proofFromBytes(readFileSync(join(inner, 'triton.proof'))));
  for (const kind of ['individualTokens', 'digests', 'ram'] as const) {
    if (!isDeepStrictEqual(built[kind], outer.job.nonDeterminism[kind])) {
      throw new Error(`the non-determinism built from the kept proof differs from the job's in ${kind}`);
    }
  }

  const fresh = await driver.prove(readTexts(jobPaths(inner)), {});
  const nonDeterminism = recursionNonDeterminism(claimFromJson(fresh.claim), proofFromBytes(fresh.proof));
  run({ program: outer.job.program, publicInput: outer.job.publicInput, nonDeterminism });
}
