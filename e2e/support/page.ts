import type { Page } from '@playwright/test';
import { launchChromium } from './chromium.js';
import { serveProject } from './server.js';

type Exports<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/**
 * The functions that a module of the project exports, run in a page of `serveProject`. `path` is from the project's
 * root. Arguments and results may hold JSON data, bigints and typed arrays, but no Map and no function.
 */
export function moduleInPage<Module>(page: Page, path: string): Exports<Module> {
  const call = (name: string, args: unknown[]): Promise<unknown> =>
    page.evaluate(async (it) => (await import(it.url))[it.name](...it.args), { url: `/${path}`, name, args });
  return new Proxy({} as Exports<Module>, {
    get: (_, name: string) => (name === 'then' ? undefined : (...args: unknown[]) => call(name, args)),
  });
}

/** For scripts: a page of `serveProject` in a new Chromium, for as long as `use` takes. */
export async function withProjectPage<Result>(use: (page: Page) => Promise<Result>): Promise<Result> {
  const site = await serveProject();
  try {
    const context = await launchChromium();
    try {
      const page = await context.newPage();
      await page.goto(site.url);
      return await use(page);
    } finally {
      await context.close();
    }
  } finally {
    await site.close();
  }
}
