import type * as DriverModule from './driver.js';

/** The functions of driver.ts, wherever they run. */
export type Driver = {
  [Name in keyof typeof DriverModule]: (
    ...args: Parameters<(typeof DriverModule)[Name]>
  ) => ReturnType<(typeof DriverModule)[Name]> | Promise<Awaited<ReturnType<(typeof DriverModule)[Name]>>>;
};

export const HOST_NAMES = { node: 'Node', chromium: 'Chromium', deno: 'Deno' } as const;

export type Host = keyof typeof HOST_NAMES;

/** In Chromium, the driver runs on a page with no COOP or COEP headers, with a profile on disk and no time limit. */
export async function withDriver<Result>(host: Host, use: (driver: Driver) => Promise<Result>): Promise<Result> {
  if (host === 'node') return use(await import('./driver.js'));
  if (host === 'deno') return (await import('./deno-host.js')).withDenoDriver(use);
  const missing = await chromiumMissing();
  if (missing) throw new Error(missing);
  const { moduleInPage, withProjectPage } = await import('../../e2e/support/page.js');
  return withProjectPage((page) => {
    page.on('console', (message) => message.type() === 'info' && console.log(message.text()));
    return use(moduleInPage<typeof DriverModule>(page, 'tools/conformance/driver.ts'));
  });
}

export async function chromiumMissing(): Promise<string | undefined> {
  const { findChromium } = await import('../../e2e/support/chromium.js');
  return findChromium() ? undefined : 'Chromium was not found: install it, or set CHROMIUM_PATH';
}
