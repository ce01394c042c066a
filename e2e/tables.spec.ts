import { expect, moduleInPage, test } from './support/fixtures.js';

test('tables, circuits and violations are the same on WebGPU and on Wasm', async ({ projectPage }) => {
  const { inspect } = moduleInPage<typeof import('./pages/toolbox-tables.js')>(
    projectPage,
    'e2e/pages/toolbox-tables.ts',
  );
  const onWasm = await inspect('wasm');
  expect(onWasm).toMatchObject({ backend: 'wasm', honest: [], falsified: ['lookup 6', 'lookup 6', 'lookup 7'] });
  expect(await inspect('webgpu')).toEqual({ ...onWasm, backend: 'webgpu' });
});
