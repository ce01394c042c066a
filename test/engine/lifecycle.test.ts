import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { findChromium } from '../../e2e/support/chromium.js';
import { createEngine } from '../../src/entries/index.js';
import { ENDLESS, FACTORS, failureOf, openEngine, QUICK, watchWorkers } from './support.js';

/** With these, the endless program would run for many minutes, so a test that ends has stopped it. */
const PATIENT = { limits: { maxCycles: 2 ** 32 } };
const HALT = { program: 'halt' };
/** Its proof takes many seconds, so it cannot end before an event in its first stage is acted on. */
const LONG = { program: 'push 2000 call loop halt loop: dup 0 push 0 eq skiz return addi -1 recurse' };

/** Calls `act` once, when the proof reaches the stage. */
function atStage(wanted: string, act: () => void) {
  let done = false;
  return ({ stage }) => {
    if (stage !== wanted || done) return;
    done = true;
    act();
  };
}

async function runScript(name: string, ...args: string[]) {
  const script = fileURLToPath(new URL(`scripts/${name}.js`, import.meta.url));
  return JSON.parse((await promisify(execFile)(process.execPath, ['--expose-gc', script, ...args])).stdout);
}

describe('calls made at once', () => {
  it('wait their turn, and one that fails does not stop the next', async () => {
    const engine = await openEngine();
    const settled: string[] = [];
    const calls = { proof: engine.prove(HALT, QUICK), crash: engine.run({ program: 'pop 1' }), run: engine.run(HALT) };
    const outcomes = await Promise.allSettled(
      Object.entries(calls).map(([name, call]) => call.finally(() => settled.push(name))),
    );
    expect(settled).toEqual(['proof', 'crash', 'run']);
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });
});

describe('an abort', () => {
  it('stops a proof before its next event, ends its workers, and leaves the engine usable', async () => {
    const workers = watchWorkers();
    const engine = await openEngine({ threads: 2 });
    const controller = new AbortController();
    const abort = atStage('aux table', () => controller.abort('enough'));
    const stages: string[] = [];
    const onProgress = (event) => (stages.push(event.stage), abort(event));
    const error = await failureOf(engine.prove(FACTORS, { ...QUICK, signal: controller.signal, onProgress }));
    expect(error).toMatchObject({ code: 'ABORTED', cause: 'enough' });
    await vi.waitFor(() => expect(workers).toEqual([]), 60_000);
    expect((await engine.prove(HALT, QUICK)).claim.output).toEqual([]);
    expect(stages.indexOf('aux table')).toBe(stages.length - 1);
  });

  it('stops a VM that never yields, and spares the call behind it', async () => {
    const engine = await openEngine(PATIENT);
    const [endless, next] = [engine.run(ENDLESS, { signal: AbortSignal.timeout(100) }), engine.run(HALT)];
    expect((await failureOf(endless)).code).toBe('ABORTED');
    expect((await next).cycles).toBe(1);
  });

  it('takes a waiting call out of the queue, and spares the call under way', async () => {
    const engine = await openEngine();
    const [first, second] = [new AbortController(), new AbortController()];
    let proven = false;
    const underWay = engine.prove(HALT, { ...QUICK, signal: first.signal }).then(() => (proven = true));
    const waiting = engine.run(HALT, { signal: second.signal });
    second.abort();
    expect((await failureOf(waiting)).code).toBe('ABORTED');
    expect((await failureOf(engine.run(HALT, { signal: second.signal }))).code).toBe('ABORTED');
    expect(proven).toBe(false);
    await underWay;

    // The signal of a call that is over has no hold on the next.
    const later = engine.run(HALT);
    first.abort();
    expect((await later).cycles).toBe(1);
  });
});

it('stops a proof whose onProgress throws, with that error', async () => {
  const engine = await openEngine();
  const mistake = new TypeError('a bug in the page');
  const onProgress = () => {
    throw mistake;
  };
  await expect(engine.prove(HALT, { ...QUICK, onProgress })).rejects.toBe(mistake);
  expect((await engine.run(HALT)).cycles).toBe(1);
});

it('close rejects the calls under way, waiting and later, and leaves no worker', async () => {
  const workers = watchWorkers();
  const engine = await openEngine(PATIENT);
  const calls = [failureOf(engine.run(ENDLESS)), failureOf(engine.prove(HALT))];
  await vi.waitFor(() => expect(workers).toHaveLength(1));
  await Promise.all([engine.close(), engine.close()]);
  expect(workers).toEqual([]);
  const errors = await Promise.all([...calls, failureOf(engine.estimate(HALT))]);
  expect(errors.map(({ code }) => code)).toEqual(['CLOSED', 'CLOSED', 'CLOSED']);
});

describe('a worker that dies', () => {
  it.each(['orchestrator', 'device'])('fails the proof if it is the %s, and is replaced', async (role) => {
    const workers = watchWorkers();
    const engine = await openEngine();
    const onProgress = atStage('main table', () => void workers[role === 'device' ? 1 : 0].terminate());
    expect((await failureOf(engine.prove(LONG, { onProgress }))).code).toBe('WORKER_FAILED');
    expect((await engine.run(HALT)).cycles).toBe(1);
    expect(workers).toHaveLength(1);
  });

  it('between calls is replaced without a word', async () => {
    const workers = watchWorkers();
    const engine = await openEngine();
    await vi.waitFor(() => expect(workers).toHaveLength(1));
    await workers[0].terminate();
    expect((await engine.run(HALT)).cycles).toBe(1);
  });

  it.each(['wasm', 'webgpu'] as const)('because its file is missing is named, on %s', async (backend) => {
    const workerUrl = new URL('no-such-worker.js', import.meta.url);
    const error = await failureOf(createEngine({ backend, workerUrl }));
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringContaining(workerUrl.href) });
  });
});

describe('a script', () => {
  it('ends by itself without close, and not before its proof', async () => {
    expect(await runScript('never-closed')).toEqual({ output: '3' });
  });

  it('ends cleanly although it left WebGPU compiling, and so does an abort', async () => {
    // The engine looks for SwiftShader in the system's browsers, and Playwright's is not one of those.
    const manifest = join(dirname(findChromium() ?? ''), 'vk_swiftshader_icd.json');
    if (existsSync(manifest)) vi.stubEnv('VK_ICD_FILENAMES', manifest);
    expect(await runScript('leaves-webgpu')).toEqual(['ABORTED', 'VM_CRASH']);
  });

  it('gets its proof from an engine that was collected, whose workers then end', async () => {
    expect(await runScript('collected')).toEqual({ collectedFirst: true, output: '3', started: 2, ended: 2 });
  });

  it('holds no more after 50 proofs than after 10', async () => {
    const { early, late } = await runScript('fifty-proofs');
    expect({ ...late, rss: 0 }).toEqual({ ...early, rss: 0, usedBytes: 0 });
    // To keep even a quarter of each proof's memory would be ten times one proof's.
    expect(late.rss - early.rss).toBeLessThan(10 * late.peakBytes);
  });
});
