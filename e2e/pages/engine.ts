// Scenarios for the engine, run in a page.
import { createEngineWith } from '../../src/engine/engine.js';
import { isParcel } from '../../src/engine/relay.js';
import type { Engine, EngineOptions, ProveOptions, Stage, TritonError } from '../../src/entries/index.js';
import { scripted, type PlatformScript } from '../../test/support/scripted-platform.js';

const HALT = { program: 'halt' };
/** Tall enough for storage to save memory. */
const TALLER = { program: `${'nop '.repeat(300)} halt` };
const QUICK = { securityLevel: 4, log2ExpansionFactor: 1, insecureSeed: '2a'.repeat(32) };

let engine: Engine;

const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'no failure',
    (error: TritonError) => error.code,
  );

export async function open(options: EngineOptions, script?: PlatformScript) {
  await engine?.close();
  engine = await createEngineWith(options, script ? scripted('/test/support/scripted-worker.ts', script) : {});
  return engine.backend;
}

export const warmUp = () => engine.warmUp().then(() => engine.backend);
export const backend = () => engine.backend;
export const close = () => engine.close();
export const estimate = () => engine.estimate(TALLER, { securityLevel: 4, log2ExpansionFactor: 1 });

export async function prove(options: ProveOptions = {}) {
  let usedBytesAtEnd = NaN;
  const { proof, stats } = await engine.prove(HALT, {
    ...QUICK,
    ...options,
    onProgress: ({ usedBytes }) => (usedBytesAtEnd = usedBytes),
  });
  return { words: proof.words.join(), stats, usedBytesAtEnd, backend: engine.backend };
}

/** The program ends only by the abort, and the abort comes only if this thread is free to run twenty timers. */
export async function abortEndlessRun() {
  const controller = new AbortController();
  const outcome = codeOf(engine.run({ program: 'call spin halt spin: recurse' }, { signal: controller.signal }));
  for (let tick = 0; tick < 20; tick++) await new Promise((resolve) => setTimeout(resolve, 5));
  controller.abort();
  return outcome;
}

let parcels = 0;

export const relayed = () => parcels;

export function countRelayed() {
  Worker.prototype.postMessage = new Proxy(Worker.prototype.postMessage, {
    apply(post, worker, args) {
      if (isParcel(args[0])) parcels++;
      return Reflect.apply(post, worker, args);
    },
  });
}

export async function storedFiles() {
  const names: string[] = [];
  for await (const name of (await navigator.storage.getDirectory()).keys()) names.push(name);
  return names;
}

/** Aborts a proof that uses storage, once its file has been seen. */
export async function abortWhileStoring(memoryBudget: number) {
  const controller = new AbortController();
  const onProgress = async () => (await storedFiles()).length > 0 && controller.abort();
  return codeOf(engine.prove(TALLER, { ...QUICK, memoryBudget, onProgress, signal: controller.signal }));
}

/** Ends a worker behind the engine's back: the first that it starts is the orchestrator, and the second a device. */
export async function proveWhileKilling(index: number, stage: Stage, options: EngineOptions) {
  const [workers, NativeWorker] = [[] as Worker[], Worker];
  globalThis.Worker = class extends NativeWorker {
    constructor(...args: ConstructorParameters<typeof Worker>) {
      super(...args);
      workers.push(this);
    }
  };
  await open(options);
  const onProgress = (progress: { stage: Stage }) => progress.stage === stage && workers[index].terminate();
  return engine.prove(TALLER, { ...QUICK, onProgress }).then(
    ({ stats }) => stats.recoveries.map(({ code }) => `recovered from ${code}`).join(),
    (error: TritonError) => error.code,
  );
}

/** What a reload during a proof leaves behind. */
export async function leaveStore() {
  const root = await navigator.storage.getDirectory();
  await root.getFileHandle(`triton-webgpu-${crypto.randomUUID()}.columns`, { create: true });
}

export async function openIdling(idleSeconds: number) {
  engine = await createEngineWith({ backend: 'wasm', threads: 2 }, { idleSeconds });
}
