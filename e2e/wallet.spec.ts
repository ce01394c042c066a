import { expect, test } from '@playwright/test';
import { jobToJson } from '../src/formats/job.js';
import { proofFromBytes } from '../src/formats/proof.js';
import { assemble } from '../src/isa/assembler.js';
import { programDigest } from '../src/isa/program.js';
import { verify } from '../src/entries/verify.js';
import { moduleInPage, withProjectPage } from './support/page.js';

const program = assemble('read_io 1 divine 1 mul write_io 1 halt');
const claims = [2n, 3n, 4n].map((x) => ({
  programDigest: programDigest(program),
  version: 8,
  input: [x],
  output: [7n * x],
}));
const jobs = claims.map((claim) => jobToJson({ program, claim, nonDeterminism: { individualTokens: [7n] } }));

test('the example wallet proves only the rest after a cancel and a reload, and distrusts what it kept', async () => {
  await withProjectPage(async (page) => {
    const wallet = moduleInPage(page, 'e2e/pages/wallet.ts');
    const cancelled = await wallet.pay(jobs, 1);
    expect(cancelled).toMatchObject({ proofs: [], kept: 0 });

    await page.reload();
    const { proofs, kept, reports } = await wallet.pay(jobs);
    expect(kept).toBe(cancelled.reports.at(-1).finished);
    expect(reports.at(-1)).toMatchObject({ finished: 3, total: 3 });
    expect(proofs.map((bytes, job) => verify(claims[job], proofFromBytes(bytes)))).toEqual([true, true, true]);
    expect(await wallet.pay(jobs)).toMatchObject({ kept: 3, proofs });

    await page.evaluate(async () => {
      const cache = await caches.open('wallet-proofs');
      const [first, second] = await cache.keys();
      await cache.put(first, await cache.match(second));
    });
    expect((await wallet.pay(jobs)).kept).toBe(2);
  });
});
