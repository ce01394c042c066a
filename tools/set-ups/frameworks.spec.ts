// Each app in `apps` uses the tarball under one of the pinned tools in `frameworks`, with no settings.
import { expect, test, type Page } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pack, shell, USER_VARIABLES } from '../../e2e/support/commands.js';
import { serveFolder } from '../../e2e/support/server.js';
import { PROJECT_ROOT } from '../build/bundle.js';

let folder: string;

function copyIn(path: string, to = '.'): void {
  cpSync(join(PROJECT_ROOT, path), join(folder, to), { recursive: true });
}

test.beforeAll(() => {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'triton-webgpu-set-ups-')));
  copyIn('tools/set-ups/frameworks');
  shell(folder, `npm install --ignore-scripts --prefer-offline --no-audit --no-fund ./${pack(PROJECT_ROOT, folder)}`);
  copyIn('tools/set-ups/apps');
  const manual = readFileSync(join(PROJECT_ROOT, 'docs/embedding.md'), 'utf8');
  writeFileSync(join(folder, 'next/app/use-engine.js'), /^```jsx\r?\n(.*?)^```/ms.exec(manual)![1]);
});

test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function withNextServer(command: 'dev' | 'start', use: (url: string) => Promise<void>): Promise<void> {
  const args = ['node_modules/next/dist/bin/next', command, 'next', '--hostname', 'localhost', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: folder, env: USER_VARIABLES, stdio: ['ignore', 'pipe', 2] });
  const ended = once(server, 'exit');
  try {
    let printed = '';
    server.stdout!.on('data', (text) => (printed += text));
    await expect.poll(() => printed).toContain('Ready');
    await use(/http:\/\/localhost:\d+/.exec(printed)![0]);
  } finally {
    server.kill();
    await ended;
  }
}

/** The page uses the manual's hook. Of the engines that its `mounts` start, one stays, and none after unmounting. */
async function expectProofAndNoLeak(page: Page, url: string, mounts: number): Promise<void> {
  await page.addInitScript(() => {
    const counts = { started: 0, live: new Set<Worker>() };
    class CountedWorker extends Worker {
      constructor(...args: ConstructorParameters<typeof Worker>) {
        super(...args);
        counts.started++;
        counts.live.add(this);
      }
      override terminate(): void {
        super.terminate();
        counts.live.delete(this);
      }
    }
    Object.assign(globalThis, { counts, Worker: CountedWorker });
  });
  const count = (what: 'started' | 'live.size'): Promise<number> => page.evaluate(`counts.${what}`);

  expect((await page.goto(url))!.status()).toBe(200);
  await expect(page.locator('output')).not.toBeEmpty();
  expect(await page.locator('output').textContent()).toBe('ready');
  await expect.poll(async () => (await count('started')) / (await count('live.size'))).toBe(mounts);

  await page.getByRole('button', { name: 'Prove' }).click();
  await expect(page.locator('output')).not.toHaveText('ready');
  expect(await page.locator('output').textContent()).toBe('verified 144');
  await page.getByRole('button', { name: 'Leave' }).click();
  await expect.poll(() => count('live.size')).toBe(0);
  await expect.poll(() => page.workers()).toEqual([]);
}

test("Next.js proves under its dev server, and the manual's hook leaks no worker under StrictMode", ({ page }) =>
  withNextServer('dev', (url) => expectProofAndNoLeak(page, url, 2)));

test('Next.js builds with no warning, and proves', async ({ page }) => {
  const { stdout, stderr } = shell(folder, 'npx next build next');
  expect(stdout).toContain('Turbopack');
  expect(stdout + stderr).not.toMatch(/warning|triton-webgpu\/dist/i);
  await withNextServer('start', (url) => expectProofAndNoLeak(page, url, 1));
});

// `frameworks` holds @lezer/lr back: with 1.4.14, Parcel fails as it reads the project's own package.json.
test('Parcel takes the browser build of each entry point, and proves', async ({ page }) => {
  shell(folder, 'npx parcel build parcel/index.html --dist-dir parcel/dist');
  const site = await serveFolder(join(folder, 'parcel/dist'));
  try {
    await page.goto(site.url);
    await expect(page.locator('output')).not.toBeEmpty();
    expect(await page.locator('output').textContent()).toBe('verified 144');
  } finally {
    await site.close();
  }
});

for (const [kind, extension, flags] of [
  ['CommonJS', 'cjs', ''],
  ['ES modules', 'mjs', '--experimental-vm-modules'],
]) {
  test(`Jest, as ${kind}, proves in its node environment and is told what to do in jsdom`, () => {
    const files = `node.test.${extension} jsdom.test.${extension}`;
    const { stdout } = shell(folder, `node ${flags} node_modules/jest/bin/jest.js --json --runInBand ${files}`);
    expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 2, numTotalTests: 2 });
  });
}

test('Deno, with no permission at all, takes Wasm and says why', () => {
  // The package's own launcher, which finds the binary though no install script has run.
  const { stdout } = shell(folder, 'node node_modules/deno/bin.cjs run --no-prompt deno.mjs');
  expect(stdout).toMatch(/^verified 144 on wasm: the GPU's device files may not be read/);
});
