import type { Page } from '@playwright/test';
import type { Fault, TimestampTrouble } from './pages/webgpu-device.js';
import { expect, moduleInPage, test } from './support/fixtures.js';

function scenarios(page: Page) {
  return moduleInPage<typeof import('./pages/webgpu-device.js')>(page, 'e2e/pages/webgpu-device.ts');
}

test('the device keeps its order, its counters and its ledger', async ({ projectPage }) => {
  const page = scenarios(projectPage);

  await test.step('reads of one run see their own moment, in one readback', async () => {
    const { values, counters, seen } = await page.interleavedReads();
    expect(values).toEqual([12n, 14n, 16n].map((first) => [first, 2n * first]));
    expect(counters).toMatchObject({ readbacks: 1, bytesDownloaded: 3 * 16, submissions: seen.submissions });
    expect([seen.parameterBytes, counters.bytesUploaded]).toEqual([3 * 256, 32 + 3 * 256]);
    expect(counters.busySeconds).toBeGreaterThan(0);
    expect(seen.bindGroups).toBe(1);
  });

  await test.step('a read longer than the staging comes back whole', async () => {
    expect(await page.longRead()).toEqual({ wrong: -1, readbacks: 3 });
  });

  await test.step('a freed buffer stays charged until it is gone, and the next takes its place', async () => {
    const result = await page.successiveBuffers();
    expect(result).toMatchObject({ values: [1n, 2n, 3n, 4n], heldAfterWait: 32, overBudget: 'BUDGET_TOO_SMALL' });
    expect(result.heldBeforeWait).toBeGreaterThan(2 ** 23);
    expect(result.seen.uncharged).toBe(0);
  });

  await test.step('misuse is refused at once, and leaves the device usable', async () => {
    expect(await page.misuse()).toEqual({ tooLarge: 'ALLOCATION_FAILED', freed: 'INTERNAL', afterwards: 'no error' });
  });

  await test.step('a few submissions go ahead, and a reset drops the rest', async () => {
    const { submittedAtOnce, dispatchesAfterReset } = await page.abandonedCall();
    expect(submittedAtOnce).toBe(3);
    expect(dispatchesAfterReset).toBe(0);
  });

  await test.step('a reset zeroes and frees everything, and compiles nothing again', async () => {
    const { overhead, bound, held, counters, kernels, seen } = await page.resetAfterWork();
    expect(overhead).toBeLessThanOrEqual(bound);
    expect(held).toBe(0);
    expect(counters).toEqual({ bytesUploaded: 0, bytesDownloaded: 0, readbacks: 0, submissions: 0, busySeconds: 0 });
    expect(seen).toMatchObject({ pipelines: kernels, unzeroed: 0, uncharged: 0 });
  });
});

test('timestamps are taken when asked for, and no trouble with them fails the device', async ({ projectPage }) => {
  const outcomes: Record<TimestampTrouble, { querySets: number; timed: string[] }> = {
    none: { querySets: 1, timed: ['copy'] },
    'not asked': { querySets: 0, timed: [] },
    'no feature': { querySets: 0, timed: [] },
    throw: { querySets: 1, timed: [] },
    refusal: { querySets: 1, timed: [] },
    mapping: { querySets: 1, timed: [] },
  };
  for (const [trouble, outcome] of Object.entries(outcomes)) {
    const result = await scenarios(projectPage).withTimestamps(trouble as TimestampTrouble);
    expect(result, trouble).toEqual({ values: [2n, 3n], ...outcome });
  }
});

const CODES: Record<Fault, string> = {
  loss: 'DEVICE_LOST',
  validation: 'DEVICE_FAULT',
  memory: 'ALLOCATION_FAILED',
  compilation: 'DEVICE_FAULT',
  close: 'CLOSED',
};

for (const [fault, code] of Object.entries(CODES)) {
  test(`${fault}: every wait and every later call gives ${code}, and nothing stays charged`, async ({
    projectPage,
  }) => {
    expect(await scenarios(projectPage).suffer(fault as Fault)).toEqual({ codes: Array(6).fill(code), held: 0 });
  });
}
