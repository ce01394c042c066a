// From a witness to a transaction that the main network's rules accept: the crate in neptune/ gives the jobs, the example
// wallet proves them in Chromium, across a cancel and a reload, and `Transaction::is_valid` judges what is assembled.
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as Wallet from '../../e2e/pages/wallet.js';
import { moduleInPage, withProjectPage } from '../../e2e/support/page.js';
import { PROJECT_ROOT } from '../build/bundle.js';

/** The index of the first lock script's job. */
const FIRST_SCRIPT = 4;

function rust(...args: string[]): string {
  return execFileSync('cargo', ['run', '--quiet', '--locked', '--example', 'wallet', '--', ...args], {
    cwd: join(PROJECT_ROOT, 'neptune'),
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  }).trim();
}

function proveInChromium(jobs: string[]): Promise<Uint8Array[]> {
  return withProjectPage(async (page) => {
    const wallet = moduleInPage<typeof Wallet>(page, 'e2e/pages/wallet.ts');
    await wallet.pay(jobs, 1);
    await page.reload();
    const { proofs, kept } = await wallet.pay(jobs);
    assert.ok(kept > 0, 'no proof was kept over the reload');
    return proofs;
  });
}

async function checkPayment(folder: string, inputs: number): Promise<void> {
  const order = [...Array(Number(rust('jobs', folder, `${inputs}`))).keys()];
  const proofs = await proveInChromium(order.map((job) => readFileSync(join(folder, `job-${job}.json`), 'utf8')));
  proofs.forEach((bytes, job) => writeFileSync(join(folder, `proof-${job}.bin`), bytes));
  writeFileSync(join(folder, `proof-${order.length}.bin`), Buffer.concat([proofs[0], Buffer.of(0)]));

  const verdict = (given: number[]): string => rust('check', folder, ...given.map(String));
  const swapped = (first: number): number[] => order.with(first, first + 1).with(first + 1, first);
  assert.equal(verdict(order), 'valid');
  for (const first of [1, FIRST_SCRIPT]) assert.equal(verdict(swapped(first)), 'invalid');
  assert.equal(verdict(order.slice(1)), `expected ${order.length} proofs, one for each job, got ${order.length - 1}`);
  assert.equal(verdict(order.with(0, order.length)), 'the bytes for job 0 are not a proof');
  console.log(`Inputs: ${inputs}. The ${order.length} proofs are accepted, and refused with two proofs swapped`);
}

for (const inputs of [1, 3]) {
  const folder = mkdtempSync(join(tmpdir(), 'triton-neptune-'));
  await checkPayment(folder, inputs).finally(() => rmSync(folder, { recursive: true }));
}
