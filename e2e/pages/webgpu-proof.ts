import type { LimitsRequest } from '../../src/backend/webgpu/open.js';
import { createEngineWith } from '../../src/engine/engine.js';
import type { BackendName } from '../../src/engine/types.js';
import { proofToBytes } from '../../src/entries/index.js';

const JOB = {
  program: 'read_io 1 divine 1 dup 1 dup 1 lt assert mul push 5 write_mem 1 read_mem 1 pop 1 write_io 1 halt',
  publicInput: [7n],
  nonDeterminism: { individualTokens: [6n] },
};

/** The proof has been verified by the engine. A low security level keeps it short. */
export async function prove(backend: BackendName, gpuLimits?: LimitsRequest) {
  const engine = await createEngineWith({ backend }, { gpuLimits });
  try {
    const { proof, stats } = await engine.prove(JOB, { insecureSeed: new Uint8Array(32).fill(9), securityLevel: 32 });
    const digest = await crypto.subtle.digest('SHA-256', new Uint8Array(proofToBytes(proof)));
    return { sha256: [...new Uint8Array(digest)], stats };
  } finally {
    await engine.close();
  }
}
