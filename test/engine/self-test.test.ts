import { expect, it, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { ReferenceDevice } from '../../src/backend/reference/device.js';
import { referenceKernels } from '../../src/backend/reference/kernels.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { selfTest } from '../../src/engine/self-test.js';

it.each([false, true])(
  'expects the answer of the reference device, and frees every buffer (GPU: %s)',
  async (holdsMatrices) => {
    const device = Object.assign(new ReferenceDevice(), { holdsMatrices });
    const [allocate, free] = [vi.spyOn(device, 'allocate'), vi.spyOn(device, 'free')];
    await selfTest(device);
    expect(free.mock.calls.flat()).toEqual(allocate.mock.results.map(({ value }) => value));
  },
);

it('passes the Wasm device', async () => {
  await expect(selfTest(openLocalWasmDevice(new MemoryLedger()))).resolves.toBeUndefined();
});

it.each(Object.keys(referenceKernels))('fails a device whose kernel %s does nothing', async (broken) => {
  const device = openLocalWasmDevice(new MemoryLedger());
  const run = device.run.bind(device);
  device.run = (call) => (call.kernel === broken ? undefined : run(call));
  await expect(selfTest(device)).rejects.toMatchObject({ code: 'DEVICE_FAULT' });
});
