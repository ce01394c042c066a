// The GPU here is the Wasm kernels, posing as one. `e2e/engine.spec.ts` has the real device class.
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { placeJobs } from '../../src/engine/scheduling/placement.js';
import { createEngine, type ProveResult, type Timeline } from '../../src/entries/index.js';
import { FACTORS, failureOf, merkleRoots, openScriptedEngine, QUICK, SEEDED, TALLER } from './support.js';

const JOBS = [FACTORS, TALLER];
const rootsOf = (results: ProveResult[]) => results.map(({ proof }) => merkleRoots(proof));
const openAuto = (script, options = {}) =>
  openScriptedEngine({ backend: 'auto', memoryBudget: '1GiB', ...options }, { posesAsGpu: true, ...script });

let expected: string[][];
beforeAll(async () => {
  await using engine = await createEngine({ backend: 'wasm', threads: 1 });
  expected = rootsOf(await engine.proveAll(JOBS, SEEDED));
});

describe('auto', () => {
  it('does not wait for a GPU that never compiles, not even behind warmUp', async () => {
    const engine = await openAuto({ gpuSpeed: 'stuck' });
    const controller = new AbortController();
    const warming = failureOf(engine.warmUp({ signal: controller.signal }));
    const { stats } = await engine.prove(FACTORS, QUICK);
    expect(stats).toMatchObject({ backend: 'wasm', reason: expect.stringContaining('not been timed'), recoveries: [] });
    controller.abort();
    expect((await warming).code).toBe('ABORTED');
  });

  it('gives up a GPU that is slow, with the figures', async () => {
    const engine = await openAuto({ gpuSpeed: 'slow' });
    await engine.warmUp();
    const reason = /too slow.* [\d.]+ s on a posing GPU and [\d.]+ s on 1 Wasm worker .* [\d.]+ ns a word/;
    expect(engine.backend).toMatchObject({ name: 'wasm', reason: expect.stringMatching(reason) });
  });

  it('moves a job from Wasm to a fast GPU as soon as that is ready', async () => {
    const engine = await openAuto({ gpuSpeed: 'fast', holdAt: { stage: 'execution', job: 0 } });
    const result = await engine.prove(TALLER, SEEDED);
    const reason = expect.stringMatching(/2\^11 rows should take [\d.]+ s on a posing GPU/);
    expect(result.stats).toMatchObject({ backend: 'webgpu', adapter: 'a posing GPU', reason, recoveries: [] });
    expect(rootsOf([result])).toEqual([expected[1]]);
    expect(engine.backend.name).toBe('webgpu');
  });

  it.each([
    ['wrong result', 'DEVICE_FAULT'],
    ['crash', 'WORKER_FAILED'],
  ])('uses both backends at once, and a %s on the GPU spares the job on Wasm', async (kind, code) => {
    // The samples of the warm-up are jobs 0 and 1.
    const engine = await openAuto({ gpuSpeed: 'fast', faults: { gpu: [{ kind, stage: 'FRI', job: 2 }] } });
    await engine.warmUp();
    const results = await engine.proveAll([FACTORS, FACTORS, TALLER], SEEDED);
    expect(results.map(({ stats }) => stats.backend)).toContain('wasm');
    expect(results[2].stats.recoveries).toMatchObject([{ backend: 'webgpu', code }]);
    expect(results[0].stats.recoveries).toEqual([]);
    expect(rootsOf(results)).toEqual([expected[0], ...expected]);
  });

  it('takes Wasm, and says why, where the GPU fails its self-test', async () => {
    const engine = await openAuto({
      gpuSpeed: 'fast',
      faults: { gpu: [{ kind: 'wrong result', stage: 'self-test' }] },
    });
    await engine.prove(FACTORS, QUICK);
    await vi.waitFor(() => expect(engine.backend.reason).toMatch(/^WebGPU failed: .*self-test/), 60_000);
  });
});

it('beside a GPU, another thread fills and verifies', async () => {
  const engine = await openAuto({ gpuSpeed: 'honest' }, { backend: 'webgpu', threads: 2 });
  let events: Timeline['traceEvents'] = [];
  const results = await engine.proveAll(JOBS, { ...SEEDED, onTimeline: ({ traceEvents }) => (events = traceEvents) });
  expect(rootsOf(results)).toEqual(expected);
  const helper = events.find(({ args }) => args.name === 'Orchestrator 1')!.tid;
  const steps = events.filter(({ ph, tid }) => ph === 'X' && tid === helper).map(({ name }) => name);
  expect(steps).toEqual(['execution', 'filling', 'verification', 'verification']);
});

it.each([
  ['a GPU ten times as fast takes all but the smallest', 0.1, 'webgpu webgpu webgpu wasm'],
  ['an equal GPU takes what would wait', 1, 'wasm webgpu webgpu webgpu'],
  ['a GPU three times as slow takes what it can end in time', 3, 'wasm webgpu wasm webgpu'],
])('in placing jobs, %s', (_, slowdown, places) => {
  const jobs = [16, 4, 3, 1].map((wasm) => ({ wasm, webgpu: slowdown * wasm }));
  expect(placeJobs(jobs, { wasm: 0, webgpu: 0 }).join(' ')).toBe(places);
});
