import { readFileSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { expect, onTestFinished } from 'vitest';
import { createEngineWith } from '../../src/engine/engine.js';
import type { EngineOverrides } from '../../src/engine/overrides.js';
import { TritonError, type EngineOptions, type Proof } from '../../src/entries/index.js';
import { readProofItems } from '../../src/stark/proof-reader.js';

export const FACTORS = {
  program: readFileSync(new URL('../../examples/factors.tasm', import.meta.url), 'utf8'),
  publicInput: [91],
  nonDeterminism: { individualTokens: [7, 13] },
};

/** It takes no memory, so only a limit or an abort ends it. */
export const ENDLESS = { program: 'call spin halt spin: recurse' };

/** The smallest tables and the shortest codewords. */
export const QUICK = { securityLevel: 4, log2ExpansionFactor: 1 };
export const SEEDED = { ...QUICK, insecureSeed: '2a'.repeat(32) };

/** An engine that is closed with the test. Its workers run the last build. */
export async function openEngine(options: EngineOptions = {}, overrides: EngineOverrides = {}) {
  const engine = await createEngineWith({ backend: 'wasm', threads: 1, ...options }, overrides);
  onTestFinished(() => engine.close());
  return engine;
}

export async function failureOf(call: Promise<unknown>) {
  const error = await call.then(
    () => 'no failure',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(TritonError);
  return error as TritonError;
}

/** The workers that start from now on and have not ended, oldest first. */
export function watchWorkers() {
  const live: Worker[] = [];
  const add = (worker: Worker) => {
    live.push(worker);
    worker.once('exit', () => live.splice(live.indexOf(worker), 1));
  };
  process.on('worker', add);
  onTestFinished(() => void process.off('worker', add));
  return live;
}

export function merkleRoots(proof: Proof) {
  return [...readProofItems(proof)].flatMap((item) => (item.kind === 'merkleRoot' ? [item.root.join()] : []));
}
