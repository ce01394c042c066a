import type { Page } from '@playwright/test';
import { storeFileBytes } from '../src/store/footprint.js';
import { launchChromium } from './support/chromium.js';
import { expect, moduleInPage, test } from './support/fixtures.js';

const storesIn = (page: Page) => moduleInPage<typeof import('./pages/store.js')>(page, 'e2e/pages/store.ts');

const SHAPE = { entries: 40, entryWords: 100 };

const entryAt = (index: number) => ({
  index,
  value: new BigUint64Array(100 - (index % 7)).fill(BigInt(index) + 1000n),
});

test('the store keeps values encrypted, and deletes its file on closing', async ({ projectPage }) => {
  const stores = storesIn(projectPage);
  expect(await stores.call('a', 'open', SHAPE)).toBeUndefined();
  const entries = Array.from({ length: 40 }, (_, index) => entryAt(index));
  await stores.call('a', 'setMany', entries);
  expect(await stores.call('a', 'getMany', [39, 0, 6])).toEqual([39, 0, 6].map(entryAt));

  const [name] = await stores.fileNames();
  const file = Buffer.from(await stores.fileBytes(name));
  expect(file.length).toBe(storeFileBytes(SHAPE));
  expect(entries.filter(({ value }) => file.includes(Buffer.from(value.buffer, 0, 8)))).toEqual([]);
  await stores.call('a', 'close');
  expect(await stores.fileNames()).toEqual([]);
});

test("a sweep clears what a terminated worker left, and neither a running store nor the site's files", async ({
  projectPage,
}) => {
  const stores = storesIn(projectPage);
  await stores.createFile('wallet.columns');
  await stores.call('running', 'open', SHAPE);
  await stores.call('running', 'setMany', [entryAt(3)]);
  const kept = await stores.fileNames();
  await stores.call('doomed', 'open', SHAPE);
  await stores.sweepBrowserStores();
  expect(await stores.fileNames()).toHaveLength(3);

  await stores.terminate('doomed');
  await expect.poll(() => stores.sweepBrowserStores(200).then(() => stores.fileNames())).toEqual(kept);
  expect(await stores.call('running', 'getMany', [3])).toEqual([entryAt(3)]);
});

test('full or denied storage is refused at opening, with the bytes that would be enough', async ({ projectPage }) => {
  const stores = storesIn(projectPage);
  const shape = { entries: 1000, entryWords: 1000 };
  const failure = (code: string) => ({ code, message: expect.stringMatching(/8016000 bytes .*would be enough/) });
  const session = await projectPage.context().newCDPSession(projectPage);
  await session.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(projectPage.url()).origin,
    quotaSize: 2 ** 20,
  });
  expect(await stores.call('a', 'open', shape)).toMatchObject(failure('STORAGE_FULL'));
  expect(await stores.fileNames()).toEqual([]);

  await stores.call('a', 'deny');
  expect(await stores.call('a', 'open', shape)).toMatchObject(failure('STORAGE_UNAVAILABLE'));
});

test('the store reaches past 4 GiB in a sparse file', async ({ projectSite }) => {
  const context = await launchChromium();
  try {
    const page = await context.newPage();
    await page.goto(projectSite.url);
    const session = await context.newCDPSession(page);
    await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(page.url()).origin, quotaSize: 2 ** 33 });
    const stores = storesIn(page);
    // Slots of 2^19 bytes, so that an offset cut to 32 bits would land on another entry.
    expect(await stores.call('a', 'open', { entries: 2 ** 13 + 2, entryWords: 2 ** 16 - 2 })).toBeUndefined();
    const indices = [0, 1, 2 ** 12, 2 ** 13, 2 ** 13 + 1];
    await stores.call('a', 'setMany', indices.map(entryAt));
    expect(await stores.call('a', 'getMany', indices)).toEqual(indices.map(entryAt));
    await stores.call('a', 'close');
  } finally {
    await context.close();
  }
});

for (const lack of ['lackFileSystem', 'lackSyncAccess'] as const) {
  test(`the store is a database, and is deleted on closing, after ${lack}`, async ({ projectPage }) => {
    const stores = storesIn(projectPage);
    await stores.call('a', lack);
    expect(await stores.call('a', 'open', { entries: 40, entryWords: 2 ** 17 })).toBeUndefined();
    await stores.call('a', 'setMany', [0, 6].map(entryAt));
    // It fills a batch, so that these three are in the database, and the next two are not yet.
    await stores.call('a', 'setMany', [{ index: 1, value: new BigUint64Array(2 ** 17) }]);
    const shorter = { index: 6, value: BigUint64Array.of(1n, 2n) };
    await stores.call('a', 'setMany', [entryAt(39), shorter]);
    expect(await stores.call('a', 'getMany', [39, 0, 6])).toEqual([entryAt(39), entryAt(0), shorter]);
    expect(await stores.fileNames()).toEqual([]);
    expect(await stores.databaseNames()).toHaveLength(1);
    await stores.call('a', 'close');
    expect(await stores.databaseNames()).toEqual([]);
  });
}

test("a sweep clears a terminated worker's database, and neither a running one nor the site's", async ({
  projectPage,
}) => {
  const stores = storesIn(projectPage);
  const open = (name: string) => stores.call(name, 'lackFileSystem').then(() => stores.call(name, 'open', SHAPE));
  const names = async () => (await stores.databaseNames()).sort();
  await stores.createDatabase('wallet.columns');
  await open('running');
  const kept = await names();
  await open('doomed');
  expect(await names()).toHaveLength(3);

  await stores.terminate('doomed');
  await expect.poll(() => stores.sweepBrowserStores(200).then(names)).toEqual(kept);
});

test('a database that outgrows its quota gives STORAGE_FULL', async ({ projectPage }) => {
  const stores = storesIn(projectPage);
  const session = await projectPage.context().newCDPSession(projectPage);
  await session.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(projectPage.url()).origin,
    quotaSize: 2 ** 17,
  });
  await stores.call('a', 'lackFileSystem');
  expect(await stores.call('a', 'open', { entries: 1, entryWords: 2 ** 17 })).toBeUndefined();
  const entry = { index: 0, value: new BigUint64Array(2 ** 17) };
  expect(await stores.call('a', 'setMany', [entry])).toMatchObject({ code: 'STORAGE_FULL' });
});
