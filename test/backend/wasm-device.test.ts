import { MessageChannel } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { describe, expect, test } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { connectWasmDevice, serveWasmDevice } from '../../src/backend/wasm/remote.js';
import { copyCases, firstDifference, kernelCases } from '../support/kernel-cases.js';

describe('the Wasm kernels equal the reference', () => {
  const device = openLocalWasmDevice(new MemoryLedger());
  test.each(kernelCases)('$name', async (kernelCase) => {
    expect(await firstDifference(kernelCase, device)).toBeNull();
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
