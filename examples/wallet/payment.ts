// The page's half of a Neptune payment. The Rust half, in neptune/, gives the jobs and takes the proofs.
import { createEngine, jobFromJson, proofToBytes, type Claim, type Engine, type Proof } from 'triton-webgpu';
import { keepProof, keptProof } from './kept-proofs.js';

export interface PaymentOptions {
  /** Cancels the payment. The proofs that are finished by then stay kept. */
  readonly signal?: AbortSignal;
  /** `fraction` is of the proofs that had to be made; `finished` counts the kept ones too. */
  readonly onProgress?: (progress: { fraction: number; finished: number; total: number }) => void;
}

/** Call when the form opens: workers start and shaders compile while the user types an amount. */
export async function openProver(): Promise<Engine> {
  const engine = await createEngine();
  // Whatever fails here fails again when the payment is proved, where the user can be told.
  engine.warmUp().catch(() => {});
  return engine;
}

/** Takes the strings of `jobs`, and gives the byte arrays for `assemble`. After a reload it proves only the rest. */
export async function provePayment(
  engine: Engine,
  jobTexts: readonly string[],
  { signal, onProgress }: PaymentOptions = {},
): Promise<Uint8Array[]> {
  const jobs = jobTexts.map((text) => jobFromJson(text));
  const proofs = await Promise.all(jobs.map(({ claim }) => validKeptProof(engine, claim)));
  const missing = [...jobs.keys()].filter((index) => !proofs[index]);
  const keeping: Promise<void>[] = [];
  let fraction = 0;
  const report = (): void => onProgress?.({ fraction, finished: proofs.filter(Boolean).length, total: jobs.length });
  report();
  try {
    await engine.proveAll(
      missing.map((index) => jobs[index]),
      {
        signal,
        onProgress(progress) {
          fraction = progress.fraction;
          report();
        },
        onProof({ claim, proof }, at) {
          proofs[missing[at]] = proof;
          // Storage that is full or forbidden costs a reload its head start, and this payment nothing.
          keeping.push(keepProof(claim, proof).catch(() => {}));
          report();
        },
      },
    );
  } finally {
    await Promise.all(keeping);
  }
  return proofs.map((proof) => proofToBytes(proof!));
}

/** Storage can be damaged, so a kept proof counts only if it verifies. */
async function validKeptProof(engine: Engine, claim: Claim): Promise<Proof | undefined> {
  try {
    const proof = await keptProof(claim);
    return proof && (await engine.verify(claim, proof)) && proof;
  } catch {
    return undefined;
  }
}
