import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { expect, onTestFinished } from 'vitest';
import { bundle } from '../../tools/build/bundle.js';
import { createEngineWith } from '../../src/engine/engine.js';
import type { EngineOverrides } from '../../src/engine/overrides.js';
import { TritonError, type EngineOptions, type Proof } from '../../src/entries/index.js';
import { readProofItems } from '../../src/stark/proof-reader.js';
import { scripted, type PlatformScript } from '../support/scripted-platform.js';

export const FACTORS = {
  program: readFileSync(new URL('../../examples/factors.tasm', import.meta.url), 'utf8'),
  publicInput: [91],
  nonDeterminism: { individualTokens: [7, 13] },
};

/** 200 rounds of 6 cycles and 10 cycles more, so 2^11 rows: enough for storage to save memory. FACTORS has 2^8. */
export const TALLER = {
  program: 'push 200 call loop push 3 write_io 1 halt loop: dup 0 push 0 eq skiz return addi -1 recurse',
};

/** It takes no memory, so only a limit or an abort ends it. */
export const ENDLESS = { program: 'call spin halt spin: recurse' };

/** The smallest tables and the shortest codewords. */
export const QUICK = { securityLevel: 4, log2ExpansionFactor: 1 };
export const SEEDED = { ...QUICK, insecureSeed: '2a'.repeat(32) };

/** An engine that is closed with the test. Its workers run `dist`, which the global set-up has built. */
export async function openEngine(options: EngineOptions = {}, overrides: EngineOverrides = {}) {
  const engine = await createEngineWith({ backend: 'wasm', threads: 1, ...options }, overrides);
  onTestFinished(() => engine.close());
  return engine;
}

let scriptedWorker: Promise<URL> | undefined;

async function bundleScriptedWorker() {
  const [{ code }] = await bundle({ platform: 'node', input: { worker: 'test/support/scripted-worker.ts' } });
  const folder = new URL('../../node_modules/.cache/triton-webgpu/', import.meta.url);
  const [draft, url] = [`${process.pid}.tmp`, 'scripted-worker.mjs'].map((name) => new URL(name, folder));
  // Test files run at once, and none may see half a file.
  mkdirSync(folder, { recursive: true });
  writeFileSync(draft, code);
  renameSync(draft, url);
  return url;
}

/** An engine whose workers, built from the source, misbehave as the script says. */
export async function openScriptedEngine(
  options: EngineOptions,
  script: PlatformScript,
  overrides: EngineOverrides = {},
) {
  const url = await (scriptedWorker ??= bundleScriptedWorker());
  return openEngine(options, { ...scripted(url, script), ...overrides });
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
