import { expect, test, type Page } from '@playwright/test';
import { jobToJson } from '../src/formats/job.js';
import { assemble } from '../src/isa/assembler.js';
import { programDigest } from '../src/isa/program.js';
import { button, downloadBy, drop, editor, expectAccessible, MARKUP, useDemo } from './pages/demo.js';

useDemo();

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

test('a Prove that crashes takes the earlier proof off the page', async ({ page }) => {
  await button(page, 'Prove').click();
  await expect(page.locator('#proof-note')).toContainText('Proved');
  await page.getByLabel('Secret input').fill('1, 2, 3, 4, 5');
  await button(page, 'Prove').click();
  await expect(page.locator('#run-note')).toContainText('error id 1');
  await expect(page.locator('#proof-note')).toBeEmpty();
  await expect(button(page, 'Download proof')).toBeHidden();
});

test('the page explains its words, and leads to the docs', async ({ page }) => {
  await page.getByText('What these words mean').click();
  for (const word of ['Padded height', 'cascade', 'divine'])
    await expect(page.locator('#glossary dl')).toContainText(word);
  await page.getByRole('link', { name: 'Docs' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('triton-webgpu');
  await page.locator('a[href="architecture.html"]').first().click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Architecture');
});
