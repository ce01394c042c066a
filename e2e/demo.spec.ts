import AxeBuilder from '@axe-core/playwright';
import { expect, test, type Page } from '@playwright/test';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { PROJECT_ROOT } from '../scripts/bundle.js';
import { jobToJson } from '../src/formats/job.js';
import { assemble } from '../src/isa/assembler.js';
import { programDigest } from '../src/isa/program.js';
import { fileReply, serve, type Site } from './support/server.js';

const FOLDER = '/some/folder/';
const MARKUP = '<img src=x onerror=alert(1)>';

let built: string;
let site: Site;
let trouble: string[];

test.beforeAll(async () => {
  built = mkdtempSync(join(tmpdir(), 'demo-'));
  const configFile = join(PROJECT_ROOT, 'demo', 'vite.config.ts');
  await build({ configFile, logLevel: 'warn', build: { outDir: built, emptyOutDir: true } });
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

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const editor = (page: Page) => page.getByRole('textbox', { name: 'Program' });

async function drop(page: Page, files: Record<string, string | Buffer>) {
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

async function downloadBy(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path());
}

async function expectAccessible(page: Page) {
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1280],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html)}`)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
}

async function tabTo(page: Page, id: string) {
  for (let presses = 0; presses < 30 && (await page.evaluate(() => document.activeElement?.id)) !== id; presses++) {
    await page.keyboard.press('Tab');
  }
  await expect(page.locator(`#${id}`)).toBeFocused();
}

test('every example runs, and shows its output and nine table heights', async ({ page }) => {
  await expect(page.locator('#backend-reason')).toContainText('because');
  const outputs = {
    'Fibonacci numbers': '2880067194370816120',
    'Secret factors': '1',
    'Squares in RAM': String((150 * 151 * 301) / 6),
    'Anonymous membership': '1',
  };
  await expect(page.locator('#examples option')).toHaveCount(Object.keys(outputs).length + 1);
  for (const [name, output] of Object.entries(outputs)) {
    await page.getByLabel('Example').selectOption(name);
    await expect(page.locator('#output')).toHaveText(output);
    await expect(page.locator('#run-status')).toHaveText('Halted');
    await expect(page.locator('#heights li:visible')).toHaveCount(9);
  }
  await expectAccessible(page);
});

test('errors show in place, and never quote the secret', async ({ page }) => {
  await page.getByLabel('Secret input').fill('1, 2, 3, 4, 987654321');
  await button(page, 'Run').click();
  await expect(page.locator('#run-note')).toContainText('error id 1');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('assert_vector error_id 1');

  await page.getByLabel('Secret input').fill('987654321.5');
  await button(page, 'Run').click();
  await expect(page.locator('#run-note')).toContainText('not an integer');
  await expect(page.locator('#run-note')).not.toContainText('987654321');

  await editor(page).fill('push 1\n  pushh 2\nhalt');
  await expect(page.locator('#syntax-note')).toContainText('Line 2, column 3');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('pushh');
  await expectAccessible(page);
});

test('a proof is made, downloaded, dropped in and verified, and a false one is rejected', async ({ page }) => {
  await page.getByLabel('Memory budget').selectOption('256 MiB');
  await button(page, 'Prove').click();
  await expect(page.locator('#proof-note')).toContainText('Proved');
  await expect(page.locator('#timeline')).toContainText('quotient');
  await expect(page.locator('#memory-text')).toHaveText(/^\d+ MiB of 256 MiB$/);
  const [claim, proof] = [await downloadBy(page, 'Download claim'), await downloadBy(page, 'Download proof')];

  await page.reload();
  const verdict = page.locator('#verdict');
  await drop(page, { 'first.bin': proof });
  await expect(verdict).toHaveText('Now add the claim.');
  await drop(page, { 'second.txt': claim });
  await expect(verdict).toContainText('Valid at 160 bits');
  await drop(page, { 'other.claim': JSON.stringify({ ...JSON.parse(String(claim)), input: [], output: [2] }) });
  await expect(verdict).toContainText('Rejected');
  await drop(page, { 'triton.claim': claim, 'cut.proof': proof.subarray(0, 1001) });
  await expect(verdict).toContainText('cut.proof: ');
  await expect(page.locator('#proof-slot')).toHaveText('none yet');
});

test('the keyboard alone edits, runs, proves, cancels and verifies', async ({ page }) => {
  await tabTo(page, 'examples');
  await page.keyboard.press('ArrowDown');
  await expect(page.locator('#output')).toHaveText('2880067194370816120');
  const enterInput = async (text: string) => {
    await tabTo(page, 'public-input');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type(text);
  };

  await enterInput('5000');
  await tabTo(page, 'prove');
  await page.keyboard.press('Enter');
  await expect(page.locator('#timeline')).toContainText('main table');
  await tabTo(page, 'cancel-proof');
  await page.keyboard.press('Space');
  await expect(page.locator('#proof-note')).toHaveText('Cancelled.');
  await expect(button(page, 'Prove')).toBeFocused();

  await enterInput('10');
  await page.keyboard.press('Control+Enter');
  await expect(page.locator('#output')).toHaveText('55');
  await page.keyboard.press('Control+Shift+Enter');
  await expect(page.locator('#proof-note')).toContainText('Proved');
  await tabTo(page, 'verify-own');
  await page.keyboard.press('Enter');
  await expect(page.locator('#verdict')).toContainText('Valid');
  await expectAccessible(page);
});

test('a job, or a program with its input, is dropped or chosen, and markup stays text', async ({ page }) => {
  const assembled = assemble('call sum write_io 1 halt sum: read_io 1 divine 1 add push 7 read_mem 1 pop 1 add return');
  const program = { ...assembled, labels: new Map([[5, MARKUP]]) };
  const claim = { programDigest: programDigest(program), version: 8, input: [1n], output: [999n] };
  const nonDeterminism = { individualTokens: [20n], ram: new Map([[7n, 300n]]) };
  await drop(page, { [`${MARKUP}.json`]: jobToJson({ program, claim, nonDeterminism }) });
  await expect(page.locator('#output')).toHaveText('321');
  await expect(page.locator('#file-note')).toHaveText(`Opened ${MARKUP}.json.`);
  await button(page, 'Prove').click();
  await expect(page.locator('#proof-note')).toContainText(/claim.*output|output.*claim/);

  const chooser = page.waitForEvent('filechooser');
  await button(page, 'Open files…').click();
  const files = {
    'input.txt': '5, 6',
    'secret.json': '{"individual_tokens": [7]}',
    'product.tasm': `// ${MARKUP}\r\nread_io 2 divine 1 mul mul write_io 1 halt`,
  };
  await (
    await chooser
  ).setFiles(
    Object.entries(files).map(([name, text]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) })),
  );
  await expect(page.locator('#output')).toHaveText('210');
  await expect(editor(page)).toContainText(MARKUP);

  await drop(page, { [`${MARKUP}.json`]: '{"claim": ', [`${MARKUP}.claim`]: '<b>' });
  await expect(page.locator('#file-note')).toContainText(`${MARKUP}.json: `);
  await expect(page.locator('#verdict')).toContainText(`${MARKUP}.claim: `);
  await expect(editor(page)).toContainText('read_io 2');
  await expect(page.locator('img[onerror], b')).toHaveCount(0);
});

test('the benchmark proves on both backends, compares the proofs, and copies its result', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await button(page, 'Benchmark this device').click();
  await button(page, 'Cancel the benchmark').click();
  await expect(page.locator('#benchmark-note')).toHaveText('Cancelled.');

  await page.getByLabel('Size').selectOption('9');
  await button(page, 'Benchmark this device').click();
  await button(page, 'Copy result').click();
  await expect(page.locator('#benchmark-note')).toContainText('the same proof');
  await expect(page.locator('#copy-note')).toHaveText('Copied.');
  const report = await page.evaluate(() => navigator.clipboard.readText());
  expect(report).toMatch(/Wasm: .* 2\^9.*SHA-256 ([\da-f]{64}).*WebGPU: .* 2\^9.*SHA-256 \1/s);
  await expectAccessible(page);
});
