import { expect, test } from '@playwright/test';
import { claimFromJson, proofFromBytes, verify } from '../src/entries/verify.js';
import { jobToJson } from '../src/formats/job.js';
import { assemble } from '../src/isa/assembler.js';
import { programDigest } from '../src/isa/program.js';
import { button, DEVICES, downloadBy, drop, expectAccessible, MARKUP, useDemo } from './pages/demo.js';

useDemo();

const program = assemble('read_io 1 divine 1 mul write_io 1 halt');

function jobFile(input, output) {
  const claim = { programDigest: programDigest(program), version: 8, input: [input], output: [output] };
  return jobToJson({ program, claim, nonDeterminism: { individualTokens: [7n] } });
}

for (const [device, settings] of Object.entries(DEVICES)) {
  test.describe(`on a ${device}`, () => {
    test.use(settings);

    test("the payment's short form is drawn, and the benchmark reports on it", async ({ page, context }) => {
      await page.getByLabel('Memory budget').selectOption('512 MiB');
      await page.getByLabel('Jobs').selectOption('short');
      await button(page, 'Prove together').click();
      await expect(page.locator('#payment-note')).toContainText('Proved 3 jobs');
      await expect(page.locator('#lanes figcaption')).toHaveText(['Wasm on the CPU']);
      expect((await page.locator('#lanes .name').allTextContents()).sort()).toEqual([
        'factor lock, 2⁸',
        'hash chain, 2¹²',
        'hash lock, 2⁸',
      ]);
      await expect(page.locator('#payment-memory')).toHaveText(/^At most [1-9]\d+ MiB of a budget of 512 MiB$/);

      await context.grantPermissions(['clipboard-read', 'clipboard-write']);
      await button(page, 'Benchmark this device').click();
      await button(page, 'Cancel the benchmark').click();
      await expect(page.locator('#benchmark-note')).toHaveText('Cancelled.');
      await button(page, 'Benchmark this device').click();
      await button(page, 'Copy report').click();
      await expect(page.locator('#benchmark-note')).toContainText('proofs are those of the crate');
      await expect(page.locator('#copy-note')).toHaveText('Copied.');
      const text = await page.evaluate(() => navigator.clipboard.readText());
      expect(text).toMatch(/Chrome\/.*seconds to compile: .*absorb \d.*\nwasm: .*\nwebgpu: .*\nauto: /s);

      const report = JSON.parse(await downloadBy(page, 'Download as JSON'));
      expect(report.adapter.limits.maxBufferSize).toBeGreaterThan(0);
      expect(report.runs.map(({ backend, faults }) => [backend, faults])).toEqual([
        ['wasm', []],
        ['webgpu', []],
        ['auto', []],
      ]);
      for (const { jobs } of report.runs) {
        expect(jobs[0]).toMatchObject({ correct: true, stats: { budgetBytes: 2 ** 29 } });
        expect(jobs[0].stats.kernelSeconds.absorb).toBeGreaterThan(0);
      }
      await expectAccessible(page);
    });
  });
}

test('several job files are proved together, and one that fails is named', async ({ page }) => {
  await drop(page, { [`${MARKUP}.json`]: jobFile(2n, 14n), 'three.json': jobFile(3n, 21n), 'cut.json': '{"claim": ' });
  await expect(page.locator('#payment-note')).toContainText('Proved 2 jobs');
  await expect(page.locator('#file-note')).toContainText('cut.json: ');
  await expect(page.locator('#lanes')).toContainText(MARKUP);
  await page.getByText('Download claims and proofs').click();
  const claim = claimFromJson(await downloadBy(page, 'Download the claim of three.json'));
  expect(claim.output).toEqual([21n]);
  expect(verify(claim, proofFromBytes(await downloadBy(page, 'Download the proof of three.json')))).toBe(true);
  await expectAccessible(page);

  await drop(page, { 'good.json': jobFile(2n, 14n), 'false.json': jobFile(3n, 22n) });
  await expect(page.locator('#payment-note')).toContainText('“false.json”');
  await expect(page.locator('#payment-files')).toBeHidden();
});
