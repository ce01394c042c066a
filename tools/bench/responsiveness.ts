import type { Page, Worker } from '@playwright/test';
import { moduleInPage, withProjectPage } from '../../e2e/support/page.js';
import { alignColumns } from '../../src/cli/table.js';
import { milliseconds } from './figures.js';

/** Seconds until the browser has ended every worker of the page. */
async function untilNoWorkers(page: Page): Promise<number> {
  const start = performance.now();
  await Promise.all(page.workers().map((worker) => worker.waitForEvent('close')));
  return (performance.now() - start) / 1000;
}

/** Seconds of the longest task in any worker that starts during `work`, which is the most that an abort must wait. */
async function longestTask(page: Page, work: () => Promise<void>): Promise<number> {
  const watches: Promise<() => Promise<number>>[] = [];
  const watch = async (worker: Worker): Promise<() => Promise<number>> => {
    const gaps = await worker.evaluateHandle(() => {
      const state = { last: performance.now(), longest: 0 };
      setInterval(() => {
        state.longest = Math.max(state.longest, performance.now() - state.last);
        state.last = performance.now();
      }, 10);
      return state;
    });
    return () => gaps.evaluate(({ last, longest }) => Math.max(longest, performance.now() - last) / 1000);
  };
  const onWorker = (worker: Worker): void => void watches.push(watch(worker));
  page.on('worker', onWorker);
  await work();
  page.off('worker', onWorker);
  return Math.max(...(await Promise.all(watches.map(async (read) => (await read)()))));
}

/** How long the engine holds up a page, and how soon an abort takes effect. */
export function measureResponsiveness(log2Height: number): Promise<string> {
  return withProjectPage(async (page) => {
    const inPage = moduleInPage<typeof import('./responsiveness-page.js')>(page, 'tools/bench/responsiveness-page.ts');
    const block = await inPage.longestBlock();
    const task = await longestTask(page, () => inPage.prove(log2Height));
    await inPage.nextCall();
    const rows = [['Abort in', 'Call rejects', 'Workers gone', 'Next call answers']];
    for (const stage of ['execution', 'main commitment', 'quotient'] as const) {
      await untilNoWorkers(page);
      const rejects = await inPage.abortIn(stage, log2Height);
      const gone = rejects + (await untilNoWorkers(page));
      const name = stage === 'execution' ? 'an endless program' : stage;
      rows.push([name, ...[rejects, gone, await inPage.nextCall()].map(milliseconds)]);
    }
    return [
      `Longest block of the page's thread, over a proof with 120,000 words of RAM: ${milliseconds(block)}`,
      `Longest task in a worker, over a proof of 2^${log2Height} rows: ${milliseconds(task)}`,
      alignColumns(rows),
      'Targets: a block of at most 50 ms, and an abort within 500 ms.',
    ].join('\n\n');
  });
}
