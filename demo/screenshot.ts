// Remakes docs/demo.png from the built page: npm run demo:build && npx tsx demo/screenshot.ts
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../e2e/support/chromium.js';
import { serveFolder } from '../e2e/support/server.js';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

const site = await serveFolder(pathOf('dist'));
const context = await launchChromium();
try {
  const page = await context.newPage();
  page.setDefaultTimeout(300_000);
  await page.setViewportSize({ width: 1280, height: 1000 });
  await page.goto(site.url);
  await page.getByText('Halted').waitFor();
  await page.getByLabel('Memory budget').selectOption('128 MiB');
  await page.getByRole('button', { name: 'Prove', exact: true }).click();
  await page.getByRole('button', { name: 'Download proof' }).waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: pathOf('../docs/demo.png') });
} finally {
  await context.close();
  await site.close();
}
