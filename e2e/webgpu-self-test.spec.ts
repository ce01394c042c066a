import type { Plant } from './pages/webgpu-self-test.js';
import { expect, moduleInPage, test } from './support/fixtures.js';

/** Each lies on a path that only a large proof takes. */
const PLANTS: Record<string, Plant> = {
  'the second pass of a transform': ['ntt', '= output[first + i * walk.rowStep];', '= output[first];'],
  'a spilled register': ['circuit', 'value = spill[address(row.spill,index)];', 'value = ZERO;'],
  'a second row of workgroups': ['addScaled', 'position.y * params.gridWidth', 'position.y * position.x'],
  'the second dispatch of a call': ['circuit', 'params.firstGroup + position.y', 'position.y'],
  'the parts of a dot product': ['sum', 'column < params.parts.columns', 'column < params.output.columns'],
  'a second recurrence': ['scan', 'params.output,3u * recurrence,', 'params.output,0u,'],
};

test('the self-test catches faults that little data would not show', async ({ projectPage }) => {
  const page = moduleInPage<typeof import('./pages/webgpu-self-test.js')>(projectPage, 'e2e/pages/webgpu-self-test.ts');
  expect(await page.verdicts()).toEqual({ whole: 'passed', short: 'passed' });
  for (const [path, plant] of Object.entries(PLANTS)) {
    expect.soft(await page.verdicts(plant), path).toEqual({ whole: 'DEVICE_FAULT', short: 'passed' });
  }
});
