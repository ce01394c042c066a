// Chromium ends a worker between tasks, so all long work in one must let the event loop run.
import { MessageChannel } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openEncryptedStore } from '../../src/store/encrypted-store.js';
import { connectWasmDevice, serveWasmDevice } from '../../src/backend/wasm/remote.js';
import { Orchestrator } from '../../src/engine/orchestrator/orchestrator.js';
import { engineSettings } from '../../src/engine/options.js';
import { packJob } from '../../src/engine/packed-job.js';
import { resolveSecurityOptions } from '../../src/stark/parameters.js';
import { completeInTasks, pauser } from '../../src/steps.js';
import { ENDLESS, failureOf } from './support.js';

// On this clock a pause is due after every step.
beforeEach(() => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  return () => clock.mockRestore();
});

/** Counts the turns of the event loop. */
function countTurns() {
  const counter = { turns: 0 };
  const count = () => {
    counter.turns++;
    next = setImmediate(count);
  };
  let next = setImmediate(count);
  onTestFinished(() => clearImmediate(next));
  return counter;
}

test('a failure after a pause rejects, and the work cleans up', async () => {
  const cleanUp = vi.fn();
  function* work() {
    try {
      yield;
      throw new RangeError('late');
    } finally {
      cleanUp();
    }
  }
  await expect(completeInTasks(work())).rejects.toThrow('late');
  expect(cleanUp).toHaveBeenCalledOnce();
});

test('loops that run at once share a pause, and take a new one after it', async () => {
  const pauseIfDue = pauser();
  const first = pauseIfDue();
  expect(pauseIfDue()).toBe(first);
  await first;
  const second = pauseIfDue();
  expect(second).toBeInstanceOf(Promise);
  expect(second).not.toBe(first);
  await second;
});

test.each(['run', 'estimate', 'admit'] as const)('%s pauses in an endless program', async (call) => {
  const orchestrator = new Orchestrator({ report: () => {}, countCycles: () => {} });
  await orchestrator.open({ ...engineSettings({ backend: 'wasm', limits: { maxCycles: 2 ** 16 } }), gpu: {} });
  const settings = { security: resolveSecurityOptions({}), traceAllowanceBytes: 2 ** 20 };
  const counter = countTurns();
  const error = await failureOf(orchestrator[call](packJob(ENDLESS, 'job'), settings as never));
  expect(error.details.limit).toBe('maxCycles');
  expect(counter.turns).toBeGreaterThan(16);
});

test('a store pauses between reads, where the cipher answers at once', async () => {
  const decrypt = vi.spyOn(crypto.subtle, 'decrypt').mockImplementation(async () => new ArrayBuffer(8));
  onTestFinished(() => decrypt.mockRestore());
  const all = (bytes: Uint8Array) => bytes.length;
  const file = { place: 'nowhere', read: all, write: all, async remove() {} };
  const store = await openEncryptedStore({ entries: 1, entryWords: 1 }, file);
  await store.set(0, BigUint64Array.of(0n));
  const counter = countTurns();
  for (let times = 0; times < 20; times++) await store.get(0);
  expect(decrypt).toHaveBeenCalledTimes(20);
  expect(counter.turns).toBeGreaterThan(10);
});

test('a device pauses between kernels, and keeps the order of batches that arrive meanwhile', async () => {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  serveWasmDevice(nodeEndpoint(port1));
  const device = connectWasmDevice(nodeEndpoint(port2), new MemoryLedger());
  const cell = () => ({ buffer: device.allocate(1, 'a cell'), offset: 0, columns: 1, rows: 1, stride: 1 });
  const [source, target] = [cell(), cell()];
  device.write(target, [BigUint64Array.of(0n)]);

  const counter = countTurns();
  const sums = [1n, 100n, 10_000n].map(async (term) => {
    const sum = new BigUint64Array(1);
    device.write(source, [BigUint64Array.of(term)]);
    for (let times = 0; times < 20; times++) device.run({ kernel: 'addScaled', source, target, factor: 1n });
    await Promise.all([device.read(target, [sum]), device.finish()]);
    return sum[0];
  });
  expect(await Promise.all(sums)).toEqual([20n, 2020n, 202_020n]);
  expect(device.counters.submissions).toBe(3);
  expect(counter.turns).toBeGreaterThan(30);
});
