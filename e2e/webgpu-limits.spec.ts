import { expect, moduleInPage, test } from './support/fixtures.js';

test('tiny limits give the same proof as the Wasm backend', async ({ projectPage }) => {
  const page = moduleInPage<typeof import('./pages/webgpu-proof.js')>(projectPage, 'e2e/pages/webgpu-proof.ts');
  const wasm = await page.prove('wasm');
  const webgpu = await page.prove('webgpu', {
    // The quotient's bytecode has to fit one buffer.
    maxStorageBufferBindingSize: 2 ** 18,
    maxComputeWorkgroupsPerDimension: 3,
    maxComputeWorkgroupStorageSize: 2 ** 10,
  });
  expect(webgpu.stats).toMatchObject({ backend: 'webgpu', recoveries: [] });
  expect(webgpu.sha256).toEqual(wasm.sha256);
});
