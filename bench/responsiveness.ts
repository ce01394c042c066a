import type { Page } from '@playwright/test';
import { moduleInPage, withProjectPage } from '../e2e/support/page.js';
import { alignColumns } from '../src/cli/table.js';
import { milliseconds } from './figures.js';

/** Seconds until the browser has ended every worker of the page. */
async function untilNoWorkers(page: Page): Promise<number> {
  const start = performance.now();
  await Promise.all(page.workers().map((worker) => worker.waitForEvent('close')));
  return (performance.now() - start) / 1000;
}

/** How long the engine holds up a page, and how soon an abort takes effect. */
export function measureResponsiveness(): Promise<string> {
  return withProjectPage(async (page) => {
    const inPage = moduleInPage<typeof import('./responsiveness-page.js')>(page, 'bench/responsiveness-page.ts');
    const block = await inPage.longestBlock();
    const rows = [['Abort in', 'Call rejects', 'Workers gone', 'Next call answers']];
    for (const stage of ['execution', 'main commitment', 'quotient'] as const) {
      await untilNoWorkers(page);
      const rejects = await inPage.abortIn(stage);
      const gone = rejects + (await untilNoWorkers(page));
      const name = stage === 'execution' ? 'an endless program' : stage;
      rows.push([name, ...[rejects, gone, await inPage.nextCall()].map(milliseconds)]);
    }
    return [
      `Longest block of the page's thread, over a proof with 120,000 words of RAM: ${milliseconds(block)}`,
      alignColumns(rows),
      'Targets: a block of at most 50 ms, and an abort within 500 ms.',
    ].join('\n\n');
  });
}
