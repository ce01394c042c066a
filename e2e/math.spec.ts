import { expect, moduleInPage, test } from './support/fixtures.js';

test("the kernels give the same results for a caller's columns on WebGPU and on Wasm", async ({ projectPage }) => {
  const { commit } = moduleInPage<typeof import('./pages/toolbox-backend.js')>(
    projectPage,
    'e2e/pages/toolbox-backend.ts',
  );
  expect(await commit('webgpu')).toEqual({ ...(await commit('wasm')), name: 'webgpu' });
});
