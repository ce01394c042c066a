// One engine, in Node or in a page. Only plain data goes in and out.
import type { ProofSettings } from '../../conformance/driver.js';
import { jobFromFiles, type JobFiles } from '../../conformance/job-files.js';
import { createEngineWith } from '../../../src/engine/engine.js';
import type { EngineOverrides } from '../../../src/engine/overrides.js';
import type { Engine, EngineOptions, Job, ProofStats } from '../../../src/engine/types.js';
import { proofToBytes } from '../../../src/formats/proof.js';

let engine: Engine;
let jobs: Job[];

export function load(files: readonly JobFiles[]): void {
  jobs = files.map((texts) => jobFromFiles(texts));
}

export async function open(options: EngineOptions, overrides: EngineOverrides = {}): Promise<void> {
  engine = await createEngineWith(options, overrides);
}

export async function warmUp(): Promise<number> {
  const started = performance.now();
  await engine.warmUp();
  return (performance.now() - started) / 1000;
}

export async function proveAll(
  settings: ProofSettings,
): Promise<{ seconds: number; stats: ProofStats[]; hashes: string[] }> {
  const started = performance.now();
  const results = await engine.proveAll(jobs, settings);
  const seconds = (performance.now() - started) / 1000;
  const hashes = results.map(async ({ proof }) => {
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', proofToBytes(proof).slice()));
    return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
  });
  return { seconds, stats: results.map(({ stats }) => stats), hashes: await Promise.all(hashes) };
}

export function reason(): string {
  return engine.backend.reason;
}

export function close(): Promise<void> {
  return engine.close();
}
