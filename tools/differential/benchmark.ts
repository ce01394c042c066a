// Proves the benchmark's stand-in payment with the crate, and compares the hashes that are pinned in its source.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { proofHash } from '../../src/benchmark/proof-hash.js';
import { STAND_IN_PAYMENT, STAND_IN_SEED } from '../../src/benchmark/stand-in.js';
import { nonDeterminismToJson, toNonDeterminism } from '../../src/formats/non-determinism.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { runReference } from './support/reference.js';

const folder = mkdtempSync(join(tmpdir(), 'triton-benchmark-'));
const FLAGS = ['program', 'input-file', 'non-determinism', 'claim', 'proof'];
try {
  for (const { name, job, proofHash: pinned } of STAND_IN_PAYMENT) {
    writeFileSync(join(folder, 'program'), job.program as string);
    writeFileSync(join(folder, 'input-file'), String(job.publicInput));
    writeFileSync(join(folder, 'non-determinism'), nonDeterminismToJson(toNonDeterminism(job.nonDeterminism)));
    runReference('stark', [
      'prove',
      '--seed',
      STAND_IN_SEED,
      ...FLAGS.flatMap((flag) => [`--${flag}`, join(folder, flag)]),
    ]);
    const hash = proofHash(proofFromBytes(readFileSync(join(folder, 'proof'))));
    console.log(hash === pinned ? `ok   ${name}` : `FAIL ${name}: the crate's proof has the hash ${hash}`);
    if (hash !== pinned) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
