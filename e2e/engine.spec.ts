import type { Page } from '@playwright/test';
import { expect, moduleInPage, test } from './support/fixtures.js';

const engineIn = (page: Page) => moduleInPage<typeof import('./pages/engine.js')>(page, 'e2e/pages/engine.ts');

test('auto takes Wasm where the adapter is software, and says why', async ({ projectPage }) => {
  const software = await projectPage.evaluate(
    async () => (await navigator.gpu.requestAdapter())!.info.isFallbackAdapter,
  );
  const expected = software
    ? { name: 'wasm', reason: expect.stringMatching(/is software \(.+\)/) }
    : { name: 'wasm', reason: expect.stringContaining('not been timed') };
  expect(await engineIn(projectPage).open({})).toMatchObject(expected);
});

test('the default budget follows deviceMemory, and is 768 MiB without it', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  for (const [value, mebibytes] of [
    [4, 1024],
    [0.5, 256],
    [undefined, 768],
  ]) {
    await projectPage.evaluate(
      (value) => void Object.defineProperty(navigator, 'deviceMemory', { value, configurable: true }),
      value,
    );
    await engine.open({ backend: 'wasm' });
    expect((await engine.estimate()).budgetBytes).toBe(mebibytes! * 2 ** 20);
  }
});

test('the page runs on while the VM does, an abort ends it, and any number of threads gives one proof', async ({
  projectPage,
}) => {
  const engine = engineIn(projectPage);
  await engine.open({ backend: 'wasm', threads: 1, limits: { maxCycles: 2 ** 32 } });
  expect(await engine.abortEndlessRun()).toBe('ABORTED');
  const alone = await engine.prove();
  await engine.open({ backend: 'wasm', threads: 4 });
  const together = await engine.prove();
  expect([alone.stats.threads, together.stats.threads]).toEqual([1, 4]);
  expect(together.words === alone.words).toBe(true);

  await engine.close();
  await expect.poll(() => projectPage.workers().length).toBe(0);
});

test("under Firefox's name the page relays between the workers, and the proof is the same", async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  await engine.countRelayed();
  await engine.open({ backend: 'wasm', threads: 2 });
  const byPorts = await engine.prove();
  expect(await engine.relayed()).toBe(0);

  await projectPage.evaluate(() => void Object.defineProperty(navigator, 'userAgent', { value: ' Gecko/20100101' }));
  await engine.open({ backend: 'wasm', threads: 2, limits: { maxCycles: 2 ** 32 } });
  expect((await engine.prove()).words === byPorts.words).toBe(true);
  expect(await engine.relayed()).toBeGreaterThan(0);
  expect(await engine.abortEndlessRun()).toBe('ABORTED');
  expect((await engine.prove()).words === byPorts.words).toBe(true);
});

test('an abort leaves nothing in storage', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  await engine.open({ backend: 'wasm', threads: 1 });
  const { leastBytes, storageBytes } = (await engine.estimate()).memory;
  expect(storageBytes).toBeGreaterThan(0);
  expect(await engine.abortWhileStoring(leastBytes)).toBe('ABORTED');
  await expect.poll(() => engine.storedFiles()).toEqual([]);
});

test('a call settles when a worker ends without an event', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  expect(await engine.proveWhileKilling(1, 'main table', { backend: 'wasm', threads: 1 })).toBe('WORKER_FAILED');
  expect(await engine.proveWhileKilling(0, 'main table', { threads: 1 })).toBe('recovered from WORKER_FAILED');
});

test('a new engine removes the storage that a reload has left', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  await engine.leaveStore();
  expect(await engine.storedFiles()).toHaveLength(1);
  await engine.open({ backend: 'wasm' });
  await expect.poll(() => engine.storedFiles()).toEqual([]);
});

test('an idle engine ends its workers, and wakes by itself', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  await engine.openIdling(0.2);
  const before = await engine.prove();
  await expect.poll(() => projectPage.workers().length).toBe(0);
  expect((await engine.prove()).words === before.words).toBe(true);
});

test('a GPU holds no more after a second proof than after the first', async ({ projectPage }) => {
  const engine = engineIn(projectPage);
  await engine.open({ backend: 'webgpu' });
  const [first, second] = [await engine.prove(), await engine.prove()];
  expect(first.usedBytesAtEnd).toBeGreaterThan(0);
  expect(second.usedBytesAtEnd).toBe(first.usedBytesAtEnd);
});

test.describe('auto on a GPU whose timed run is fast', () => {
  // The job cannot end on Wasm, where it starts, before the GPU is ready.
  const onGpu = { gpuSpeed: 'fast', holdAt: { stage: 'execution', job: 0 } } as const;
  const lost = { kind: 'lost device', stage: 'main table' } as const;

  test('finishes on a new device after a loss', async ({ projectPage }) => {
    const engine = engineIn(projectPage);
    await engine.open({ threads: 1 }, { ...onGpu, faults: { gpu: [lost] } });
    const first = await engine.prove();
    expect(first.stats, first.stats.reason).toMatchObject({
      backend: 'webgpu',
      threads: 0,
      recoveries: [{ backend: 'webgpu', code: 'DEVICE_LOST' }],
    });

    await engine.open({ backend: 'wasm' });
    expect((await engine.prove()).words === first.words).toBe(true);
  });

  test('finishes on Wasm after a failed self-test, and says so', async ({ projectPage }) => {
    const engine = engineIn(projectPage);
    await engine.open({}, { gpuSpeed: 'fast', faults: { gpu: [{ kind: 'wrong result', stage: 'self-test' }] } });
    expect((await engine.warmUp()).name).toBe('wasm');
    const reason = /^WebGPU failed: .*self-test/;
    await expect.poll(async () => (await engine.backend()).reason, { timeout: 120_000 }).toMatch(reason);
    expect((await engine.prove()).stats).toMatchObject({ backend: 'wasm', reason: expect.stringMatching(reason) });
  });
});
