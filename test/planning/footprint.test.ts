// The ledger of `proveIdly` refuses a byte more than the plan names, so each proof here also tests the bound from above.
import { expect, test, vi } from 'vitest';
import { openEncryptedStore } from '../../src/store/encrypted-store.js';
import { slotBytes, storeMemoryBytes, valuesInFlight } from '../../src/store/footprint.js';
import { idleGpuDevice, idleWasmDevice, proveIdly, STORED } from '../support/idle-proof.js';

test.each([
  ['separate values', {}],
  ['values in place, on split cosets', { inPlace: true, cosets: 32, workers: 3 }],
  ['cached cosets', { cachedCosets: 3, workers: 2 }],
  ['half of the columns stored', { ...STORED, residentMain: 200, residentAux: 125, bundle: 2 }],
])('Wasm takes nearly all that a plan with %s names', async (_, changes) => {
  const { ledger, plan } = await proveIdly(13, changes, idleWasmDevice);
  expect(ledger.peakBytes / plan.peakBytes).toBeGreaterThan(0.9);
});

test.each([
  ['separate values', { blockRows: 4096, pieceWords: 2 ** 19 }],
  ['values in place', { inPlace: true, blockRows: 4096 }],
])("a GPU's buffers are charged before they exist, and fill most of a plan with %s", async (_, changes) => {
  const { devices, ledger, plan } = await proveIdly(15, changes, idleGpuDevice);
  const [{ driver }] = devices;
  expect(driver.unchargedBytes).toBe(0);
  expect(driver.peakBytes).toBeLessThanOrEqual(ledger.peakBytes);
  expect(driver.peakBytes / plan.peakBytes).toBeGreaterThan(0.85);
});

test("an encrypted store's own arrays are its footprint, less the three copies of a value that WebCrypto makes", async () => {
  const shape = { entries: 5000, entryWords: 1024 };
  let bytes = 0;
  for (const type of [Uint8Array, Int32Array, Float64Array]) {
    const construct = (_: unknown, [length]: [number]) => (
      (bytes += length * type.BYTES_PER_ELEMENT),
      new type(length)
    );
    vi.stubGlobal(type.name, new Proxy(type, { construct }));
  }
  const file = { place: 'nowhere', read: () => 0, write: () => 0, async remove() {} };
  await openEncryptedStore(shape, file).finally(() => vi.unstubAllGlobals());
  expect(bytes).toBe(storeMemoryBytes(shape) - 3 * valuesInFlight(shape) * slotBytes(shape));
});
