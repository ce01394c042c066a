import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { format } from 'node:util';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { PROJECT_ROOT } from '../../tools/build/bundle.js';
import { docExamples, EXAMPLE_PAGES, missingPrints, type DocExample } from '../support/doc-examples.js';

const folder = mkdtempSync(join(tmpdir(), 'doc-examples-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

/** Writes the example to a file in which the package's name leads to the source. */
function fileOf({ name, code }: DocExample) {
  const file = join(folder, `${name}.mts`);
  const entryOf = (_: string, entry = 'index') => JSON.stringify(join(PROJECT_ROOT, 'src', 'entries', `${entry}.js`));
  writeFileSync(file, code.replace(/'triton-webgpu(?:\/(\w+))?'/g, entryOf));
  return file;
}

describe.each(EXAMPLE_PAGES)('docs/%s.md', (page) => {
  it('has examples that run, and print what they promise', async () => {
    const examples = docExamples(page);
    expect(examples).not.toEqual([]);
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    for (const example of examples) {
      log.mockClear();
      await import(fileOf(example));
      const output = log.mock.calls.map((values) => format(...values)).join('\n');
      expect(missingPrints(example, output), `${example.name} printed:\n${output}\n`).toEqual([]);
    }
  });
});

it('has examples without type errors', () => {
  const config = {
    extends: join(PROJECT_ROOT, 'tsconfig.json'),
    compilerOptions: {
      noEmit: true,
      noUnusedLocals: false,
      typeRoots: ['@types', ''].map((it) => join(PROJECT_ROOT, 'node_modules', it)),
    },
    include: EXAMPLE_PAGES.flatMap((page) => [...docExamples(page), ...docExamples(page, 'ts slow')]).map(fileOf),
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = join(PROJECT_ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '--project', folder], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
