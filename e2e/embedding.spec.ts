import type { Page } from '@playwright/test';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as vite from 'vite';
import webpack from 'webpack';
import { PROJECT_ROOT } from '../tools/build/bundle.js';
import { chromiumOptions, launchChromium } from './support/chromium.js';
import { expect, test, type Project } from './support/installed-package.js';
import { fileReply, serve, type Reply, type Site } from './support/server.js';

const SUB_PATH = '/apps/wallet/';
const VERIFIED = 'verified 144';

async function outcomeAt(page: Page, url: string) {
  await page.goto(url);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  await expect(page.locator('output')).not.toBeEmpty();
  return page.locator('output').textContent();
}

/** Serves under the sub-path alone. */
async function outcomeOf(page: Page, answer: (path: string) => Promise<Reply | undefined>) {
  const site = await serve(async (path) =>
    path.startsWith(SUB_PATH) ? answer(path.slice(SUB_PATH.length - 1)) : undefined,
  );
  try {
    return await outcomeAt(page, new URL(SUB_PATH, site.url).href);
  } finally {
    await site.close();
  }
}

/** The page with no bundler: it imports the package's files by their path. */
async function plainReply({ folder }: Project, path: string) {
  const reply = await fileReply(folder, path);
  if (path !== '/main.js') return reply;
  const body = String(reply!.body).replace(`'triton-webgpu'`, `'./node_modules/triton-webgpu/dist/browser/index.js'`);
  return { ...reply!, body };
}

test("proves under Vite's dev server", async ({ page, project }) => {
  const server = await vite.createServer({
    root: project.folder,
    base: SUB_PATH,
    logLevel: 'warn',
    server: { host: '127.0.0.1', port: 0 },
  });
  try {
    const requested: string[] = [];
    page.on('request', (request) => requested.push(request.url()));
    expect(await outcomeAt(page, (await server.listen()).resolvedUrls!.local[0])).toBe(VERIFIED);
    // Pre-bundling moves the package's code away from its worker.
    expect(requested).toContainEqual(expect.stringContaining('/.vite/deps/triton-webgpu.js'));
  } finally {
    await server.close();
  }
});

test("proves from Vite's build", async ({ page, project }) => {
  await vite.build({ root: project.folder, base: SUB_PATH, logLevel: 'warn' });
  expect(await outcomeOf(page, (path) => fileReply(join(project.folder, 'dist'), path))).toBe(VERIFIED);
});

test("proves from webpack's build", async ({ page, project }) => {
  const output = { path: join(project.folder, 'webpacked') };
  const stats = await promisify(webpack)({ mode: 'production', context: project.folder, entry: './main.js', output });
  const { errors, warnings } = stats.toJson('errors-warnings');
  expect(
    [...errors, ...warnings].filter(({ message }) => !/size limit|performance recommendations/.test(message)),
  ).toEqual([]);
  const html = { body: '<!doctype html><output></output><script src="main.js"></script>', extension: '.html' };
  expect(await outcomeOf(page, async (path) => (path === '/' ? html : fileReply(output.path, path)))).toBe(VERIFIED);
});

test("says what to do when esbuild's default format has lost the worker", async ({ page, project }) => {
  const entryPoints = [join(project.folder, 'main.js')];
  const [{ text }] = buildSync({ entryPoints, bundle: true, write: false, logLevel: 'error' }).outputFiles;
  const html = { body: '<!doctype html><output></output><script src="main.js"></script>', extension: '.html' };
  const outcome = await outcomeOf(page, async (path) => (path === '/' ? html : { body: text, extension: '.js' }));
  expect(outcome).toMatch(/^WORKER_FAILED: .*import\.meta\.url.*workerUrl/);
});

test.describe('from another origin', () => {
  const withCors = (project: Project) => async (path: string) => {
    const reply = await plainReply(project, path);
    return reply && { ...reply, headers: { 'access-control-allow-origin': '*' } };
  };

  test('proves when imported from a CDN', async ({ page, project }) => {
    const cdn = await serve(withCors(project));
    try {
      const body = `<!doctype html><output></output><script type="module" src="${cdn.url}main.js"></script>`;
      const headers = { 'content-security-policy': `worker-src blob: ${cdn.url}` };
      const worker = page.waitForEvent('worker');
      expect(await outcomeOf(page, async () => ({ body, extension: '.html', headers }))).toBe(VERIFIED);
      expect((await worker).url()).toMatch(/^blob:/);
    } finally {
      await cdn.close();
    }
  });

  test('proves in a sandboxed frame', async ({ page, project }) => {
    const outer = { body: '<!doctype html><iframe sandbox="allow-scripts" src="/"></iframe>', extension: '.html' };
    const site: Site = await serve(async (path) => {
      if (path === '/outer') return outer;
      const reply = await withCors(project)(path);
      const policy = { 'content-security-policy': `worker-src data: ${site.url}` };
      return reply && { ...reply, headers: { ...reply.headers, ...policy } };
    });
    try {
      await page.goto(`${site.url}outer`);
      const output = page.frameLocator('iframe').locator('output');
      await expect(output).not.toBeEmpty();
      expect(await output.textContent()).toBe(VERIFIED);
      expect(await output.evaluate(() => origin)).toBe('null');
    } finally {
      await site.close();
    }
  });
});

test("takes a URL and a signal from another frame's realm", async ({ page, project }) => {
  const body = `<!doctype html><output></output><iframe></iframe><script type="module">
    import { createEngine } from './node_modules/triton-webgpu/dist/browser/index.js';
    const workerUrl = new frames[0].URL('node_modules/triton-webgpu/dist/browser/worker.js', location.href);
    const run = (engine) => engine.run({ program: 'call a a: recurse' }, { signal: frames[0].AbortSignal.timeout(1) });
    createEngine({ workerUrl }).then(run).catch(({ code }) => (document.querySelector('output').textContent = code));
  </script>`;
  const answer = async (path: string) => (path === '/' ? { body, extension: '.html' } : plainReply(project, path));
  expect(await outcomeOf(page, answer)).toBe('ABORTED');
});

test.describe('under a content security policy', () => {
  const withPolicy = (project: Project, policy: string) => async (path: string) => {
    const reply = await plainReply(project, path);
    return reply && { ...reply, headers: { 'content-security-policy': policy } };
  };

  test('proves with no eval, blob or data URL', async ({ page, project }) => {
    const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'";
    expect(await outcomeOf(page, withPolicy(project, policy))).toBe(VERIFIED);
  });

  test('says what a stricter one lacks', async ({ page, project }) => {
    expect(await outcomeOf(page, withPolicy(project, "script-src 'self'"))).toMatch(
      /^BACKEND_UNAVAILABLE: .*'wasm-unsafe-eval'/,
    );
    expect(await outcomeOf(page, withPolicy(project, "worker-src 'none'"))).toMatch(/^WORKER_FAILED: .*worker-src/);
  });
});

const BROKEN_WORKERS: Record<string, Reply | undefined> = {
  'is missing': undefined,
  'is answered with HTML': { body: '<!doctype html><title>Home</title>', extension: '.html' },
  'holds HTML': { body: '<!doctype html><title>Home</title>', extension: '.js' },
};

for (const [trouble, reply] of Object.entries(BROKEN_WORKERS)) {
  test(`names a worker that ${trouble}, without waiting for the deadline`, async ({ page, project }) => {
    const outcome = await outcomeOf(page, async (path) =>
      path.endsWith('/worker.js') ? reply : plainReply(project, path),
    );
    expect(outcome).toMatch(
      /^WORKER_FAILED: the worker at http:\S+\/apps\/wallet\/\S+\/worker\.js (could not be loaded|failed)/,
    );
  });
}

test('proves in the example extension, from its offscreen document', async ({ project }) => {
  const folder = join(project.folder, 'extension');
  cpSync(join(PROJECT_ROOT, 'examples/extension'), folder, { recursive: true });
  execFileSync(process.execPath, [join(folder, 'build.js')]);

  // Chrome, unlike Chromium, ignores --load-extension.
  const { executablePath, args } = chromiumOptions();
  const flags = {
    args: [...args!, '--enable-unsafe-extension-debugging'],
    ignoreDefaultArgs: ['--disable-extensions'],
  };
  const context = await launchChromium({ executablePath, ...flags });
  try {
    const session = await context.browser()!.newBrowserCDPSession();
    const { id } = await session.send('Extensions.loadUnpacked', { path: folder });
    const popup = await context.newPage();
    await popup.goto(`chrome-extension://${id}/popup.html`);
    await popup.getByRole('button').click();
    await expect(popup.getByRole('status')).toHaveText(/verified|Failed/);
    expect(await popup.getByRole('status').textContent()).toMatch(/^Proved in .*, and verified\.$/);
    expect(popup.workers()).toEqual([]);

    const [download] = await Promise.all([popup.waitForEvent('download'), popup.getByText('Save the claim').click()]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).input).toHaveLength(8);
  } finally {
    await context.close();
  }
});
