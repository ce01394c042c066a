import { test as base, type Page } from '@playwright/test';
import { serveProject, type Site } from './server.js';

export { expect } from '@playwright/test';
export { moduleInPage } from './page.js';

/** `projectPage` is an empty page in which `moduleInPage` runs the project's modules. */
export const test = base.extend<{ projectPage: Page }, { projectSite: Site }>({
  projectSite: [
    // Playwright reads a fixture's dependencies from this pattern.
    // oxlint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const site = await serveProject();
      await use(site);
      await site.close();
    },
    { scope: 'worker' },
  ],
  projectPage: async ({ page, projectSite }, use) => {
    await page.goto(projectSite.url);
    await use(page);
  },
});
