import { MessageChannel } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { describe, expect, test } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { connectWasmDevice, serveWasmDevice } from '../../src/backend/wasm/remote.js';
import { slicesOf } from '../../src/backend/wasm/slices.js';
import {
  absorbCases,
  circuitCases,
  copyCases,
  dotCases,
  evaluateCases,
  firstDifference,
  interpolateCases,
  kernelCases,
} from '../support/kernel-cases.js';

describe('the Wasm kernels equal the reference', () => {
  const device = openLocalWasmDevice(new MemoryLedger());
  test.each(kernelCases)('$name', async (kernelCase) => {
    expect(await firstDifference(kernelCase, device)).toBeNull();
  });
});

describe('a kernel in slices equals the whole', () => {
  const sizes = { absorbedWords: 100, transformedWords: 256, circuitWords: 50_000, dotProducts: 1000 };
  test.each([
    ...absorbCases([129, 20, 10, 3], [3, 200]),
    ...evaluateCases([5, 233, 128], [3, 600, 512]),
    ...interpolateCases([5, 128]),
    ...circuitCases([300, 70, 150]),
    ...dotCases([3, 5, 257]),
  ])('$name', async (kernelCase) => {
    const device = openLocalWasmDevice(new MemoryLedger());
    const run = device.run.bind(device);
    let mostSlices = 0;
    device.run = (call) => {
      const slices = slicesOf(call, sizes);
      mostSlices = Math.max(mostSlices, slices.length);
      slices.forEach(run);
    };
    expect(await firstDifference(kernelCase, device)).toBeNull();
    expect(mostSlices).toBeGreaterThan(2);
  });
});

test('transfers that span several slabs cross a port whole', async () => {
  const { port1, port2 } = new MessageChannel();
  serveWasmDevice(nodeEndpoint(port1));
  const device = connectWasmDevice(nodeEndpoint(port2), new MemoryLedger());
  expect(await firstDifference(copyCases([3, 20_001, 1, 1])[0], device)).toBeNull();
  expect(device.counters.readbacks).toBe(1);
  port1.close();
});

test('memory is charged before it is taken, reused when freed, and given back on reset', async () => {
  const ledger = new MemoryLedger();
  const device = openLocalWasmDevice(ledger);
  ledger.begin(2 ** 25);
  expect(() => device.allocate(2 ** 22, 'too much')).toThrow(expect.objectContaining({ code: 'BUDGET_TOO_SMALL' }));
  device.free(device.allocate(2 ** 21, 'first'));
  const used = ledger.usedBytes;
  device.allocate(2 ** 21, 'second');
  expect(ledger.usedBytes).toBe(used);
  await device.reset();
  expect(ledger.usedBytes).toBe(0);
});
