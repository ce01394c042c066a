// The product's side of a check. It runs unchanged in Node and in a page, so only plain data goes in and out.
import { createEngineWith } from '../../src/engine/engine.js';
import type { EngineOverrides } from '../../src/engine/overrides.js';
import type { BackendInfo, Engine, EngineOptions, Progress, ProofStats } from '../../src/engine/types.js';
import { TritonError } from '../../src/errors.js';
import { claimFromJson, claimToJson } from '../../src/formats/claim.js';
import { digestToHex } from '../../src/formats/hex.js';
import { proofFromBytes, proofToBytes } from '../../src/formats/proof.js';
import type { SecurityOptions } from '../../src/stark/parameters.js';
import { jobFromFiles, type JobFiles } from './job-files.js';

export { checkAssembly } from './assembly-vectors.js';
export { checkPrimitives } from './primitive-vectors.js';

export interface Executed {
  readonly programDigest: string;
  readonly output: readonly string[];
  readonly tableHeights: Readonly<Record<string, number>>;
  readonly log2PaddedHeight: number;
}

/** The contents of the two files, and the statistics. */
export interface Proved {
  readonly claim: string;
  readonly proof: Uint8Array;
  readonly stats: ProofStats;
}

export interface ProofSettings extends Partial<SecurityOptions> {
  readonly insecureSeed?: string;
}

let engine: Engine;

export async function open(options: EngineOptions, overrides: EngineOverrides = {}): Promise<BackendInfo> {
  engine = await createEngineWith(options, overrides);
  return engine.backend;
}

export function close(): Promise<void> {
  return engine.close();
}

export async function execute(files: JobFiles): Promise<Executed> {
  const { programDigest, output, heights, log2PaddedHeight } = await engine.estimate(jobFromFiles(files));
  return {
    programDigest: digestToHex(programDigest),
    output: output.map(String),
    tableHeights: heights,
    log2PaddedHeight,
  };
}

export async function leastBudget(files: JobFiles, security: SecurityOptions): Promise<number> {
  return (await engine.estimate(jobFromFiles(files), security)).memory.leastBytes;
}

export async function prove(
  files: JobFiles,
  settings: ProofSettings & { readonly memoryBudget?: number },
  logProgress = false,
): Promise<Proved> {
  const onProgress = logProgress ? progressLogger() : undefined;
  const { claim, proof, stats } = await engine.prove(jobFromFiles(files), { ...settings, onProgress });
  return { claim: claimToJson(claim), proof: proofToBytes(proof), stats };
}

/** As the command `prove` works: from the files to the proof's bytes, on an engine that starts and ends for it. */
export async function proveAfresh(
  files: JobFiles,
  options: EngineOptions,
  settings: ProofSettings,
): Promise<Proved & { readonly seconds: number }> {
  const started = performance.now();
  await open(options);
  const proved = await prove(files, settings).finally(close);
  return { ...proved, seconds: (performance.now() - started) / 1000 };
}

/** Why the proof is rejected, or null if it is accepted. */
export async function rejection(
  claim: string,
  proof: Uint8Array,
  security: Partial<SecurityOptions>,
): Promise<string | null> {
  try {
    await engine.verify(claimFromJson(claim), proofFromBytes(proof), security);
    return null;
  } catch (error) {
    if (error instanceof TritonError && error.code === 'INVALID_PROOF') return error.message;
    throw error;
  }
}

function progressLogger(): (progress: Progress) => void {
  const started = performance.now();
  let last = '';
  return ({ stage, fraction }) => {
    const line = `${5 * Math.floor(20 * fraction)}% ${stage}`;
    if (line !== last) console.info(`     … ${line}, at ${((performance.now() - started) / 1000).toFixed(0)} s`);
    last = line;
  };
}
