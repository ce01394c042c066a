import AxeBuilder from '@axe-core/playwright';
import { expect, test, type Page } from '@playwright/test';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { PROJECT_ROOT } from '../../tools/build/bundle.js';
import { fileReply, serve, type Site } from '../support/server.js';

const FOLDER = '/some/folder/';
export const MARKUP = '<img src=x onerror=alert(1)>';

/** Builds the demo for this file's tests, and opens it before each. */
export function useDemo() {
  let built: string;
  let site: Site;
  let trouble: string[];

  test.beforeAll(async () => {
    built = mkdtempSync(join(tmpdir(), 'demo-'));
    const configFile = join(PROJECT_ROOT, 'vite.config.ts');
    await build({ configFile, mode: 'demo', logLevel: 'warn', build: { outDir: built, emptyOutDir: true } });
    site = await serve(async (path) =>
      path.startsWith(FOLDER) ? fileReply(built, path.slice(FOLDER.length - 1)) : undefined,
    );
  });

  test.afterAll(async () => {
    await site.close();
    rmSync(built, { recursive: true });
  });

  // Whatever a test does, the page may ask for nothing but its own files, and may log no error.
  test.beforeEach(async ({ page, context }) => {
    const home = new URL(FOLDER, site.url).href;
    trouble = [];
    context.on('request', (request) => {
      const isOwnFile = request.method() === 'GET' && request.url().startsWith(home) && !request.url().includes('?');
      if (!isOwnFile) trouble.push(`${request.method()} ${request.url()}`);
    });
    page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    await page.goto(home);
    await expect(page.locator('#output')).toHaveText('1');
  });

  test.afterEach(() => expect(trouble).toEqual([]));
}

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const editor = (page: Page) => page.getByRole('textbox', { name: 'Program' });

export async function drop(page: Page, files: Record<string, string | Buffer>) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, base64] of entries) {
      transfer.items.add(new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name));
    }
    return transfer;
  }, encoded);
  await editor(page).dispatchEvent('dragenter', { dataTransfer });
  await expect(page.locator('#drop-hint')).toBeVisible();
  await editor(page).dispatchEvent('drop', { dataTransfer });
}

export async function downloadBy(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path());
}

export async function expectAccessible(page: Page) {
  const size = page.viewportSize()!;
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', size.width],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html)}`)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
}

export const DEVICES = {
  desktop: { viewport: { width: 1280, height: 800 } },
  phone: { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true },
};
