import { expect, moduleInPage, test } from './support/fixtures.js';

type Page = typeof import('./pages/kernels.js');

for (const tuning of ['hardware', 'software'] as const) {
  test(`every kernel equals its BigInt version at the default limits, tuned for ${tuning}`, async ({ projectPage }) => {
    const page = moduleInPage<Page>(projectPage, 'e2e/pages/kernels.ts');
    const result = await page.runCases({ limits: 'default', tuning }, true);
    expect(result.differences).toEqual([]);
    expect(result.cases).toBeGreaterThan(100);
  });
}

test('every kernel equals its BigInt version at tiny limits, and keeps to them', async ({ projectPage }) => {
  const limits = {
    maxStorageBufferBindingSize: 2 ** 19,
    maxComputeWorkgroupsPerDimension: 3,
    maxComputeWorkgroupStorageSize: 2 ** 10,
  };
  const result = await moduleInPage<Page>(projectPage, 'e2e/pages/kernels.ts').runCases({ limits }, false);
  expect(result.differences).toEqual([]);
  expect(result).toMatchObject({ widestGrid: 3, tallestGrid: 3 });
  expect(result.largestBinding).toBeLessThanOrEqual(limits.maxStorageBufferBindingSize);
});
