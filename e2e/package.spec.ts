import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bundle, ENTRY_NAMES, PROJECT_ROOT } from '../tools/build/bundle.js';
import { docExamples, EXAMPLE_PAGES, missingPrints, withoutTypes } from '../test/support/doc-examples.js';
import { expect, test, type Project } from './support/installed-package.js';

const SPECIFIERS = ENTRY_NAMES.map((name) => (name === 'index' ? 'triton-webgpu' : `triton-webgpu/${name}`));

function runTool({ folder }: Project, script: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(PROJECT_ROOT, 'node_modules', script), ...args],
    { cwd: folder, encoding: 'utf8' },
  );
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** The files that a browser fetches for an entry point, with no bundler to shake anything out. */
function downloads(project: Project, file: string, found = new Map<string, string>()) {
  if (found.has(file)) return found;
  found.set(file, readFileSync(join(project.packageFolder, 'dist/browser', file), 'utf8'));
  for (const [, next] of found.get(file)!.matchAll(/["'`]\.\/([\w-]+\.js)["'`]/g)) downloads(project, next, found);
  return found;
}

const gzippedBytes = (files: Map<string, string>) =>
  [...files.values()].reduce((sum, text) => sum + gzipSync(text).length, 0);

test('publint has nothing to say', ({ project }) => {
  runTool(project, 'publint/src/cli.js', project.tarball, '--strict');
});

test('the tarball names no script that an install runs, and npm warns of none', ({ project }) => {
  const { scripts } = JSON.parse(readFileSync(join(project.packageFolder, 'package.json'), 'utf8'));
  expect(Object.keys(scripts).filter((name) => /^((pre|post)?install|prepare)$/.test(name))).toEqual([]);
  expect(project.warnings).not.toMatch(/script/i);
});

test('attw finds the types right in every mode of resolution', ({ project }) => {
  runTool(project, '@arethetypeswrong/cli/dist/index.js', project.tarball, '--no-definitely-typed');
});

test('the prover is at most 300 KB gzipped, its worker included', ({ project }) => {
  const files = downloads(project, 'index.js');
  expect([...files.keys()]).toContain('worker.js');
  expect(gzippedBytes(files)).toBeLessThanOrEqual(300_000);
});

test('the verifier is at most 120 KB gzipped, with no worker and no GPU', ({ project }) => {
  const files = downloads(project, 'verify.js');
  expect(gzippedBytes(files)).toBeLessThanOrEqual(120_000);
  expect([...files.values()].join()).not.toMatch(/new Worker|requestAdapter/);
});

test('the prover holds nothing of the toolbox, recursion or the command line', async () => {
  const chunks = await bundle({
    platform: 'browser',
    input: { index: 'src/entries/index.ts', worker: 'workers/worker.ts' },
  });
  const sources = chunks.flatMap(({ moduleIds }) => moduleIds.map((id) => relative(PROJECT_ROOT, id)));
  expect(sources).toContain('src/stark/prover/prove.ts');
  expect(
    sources.filter((path) => /^src\/(toolbox|tasm|recursion|cli|backend\/reference\/(device|kernels))/.test(path)),
  ).toEqual([]);
});

test('importing starts nothing and changes no global, in either build', ({ project }) => {
  const browserFiles = ENTRY_NAMES.map((name) => `./node_modules/triton-webgpu/dist/browser/${name}.js`);
  const code = `
    globalThis.WebAssembly = globalThis.MessageChannel = globalThis.setTimeout = undefined;
    const before = Reflect.ownKeys(globalThis);
    for (const specifier of ${JSON.stringify([...SPECIFIERS, ...browserFiles])}) await import(specifier);
    console.log(Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)).length);`;
  expect(project.runScript('import.js', code)).toBe('0\n');
});

test('every entry point throws the one TritonError, imported or required', ({ project }) => {
  const code = `
    const { TritonError } = require('triton-webgpu');
    import('triton-webgpu/verify').then(({ proofFromBytes }) => proofFromBytes(new Uint8Array(1)))
      .catch((error) => console.log(error instanceof TritonError, error.code));`;
  expect(project.runScript('require.cjs', code)).toBe('true INVALID_FORMAT\n');
});

test('the declarations stand alone: they need neither Comlink nor the types of Node or WebGPU', ({ project }) => {
  writeFileSync(
    join(project.folder, 'types.ts'),
    SPECIFIERS.map((name, index) => `export * as entry${index} from '${name}';`).join('\n'),
  );
  const compilerOptions = {
    module: 'NodeNext',
    target: 'ES2022',
    strict: true,
    noEmit: true,
    types: [],
    skipLibCheck: false,
  };
  writeFileSync(join(project.folder, 'tsconfig.types.json'), JSON.stringify({ compilerOptions, files: ['types.ts'] }));
  const files = runTool(project, 'typescript/bin/tsc', '--project', 'tsconfig.types.json', '--listFiles');
  expect(files).toContain('dist/types/engine/types.d.ts');
  expect(files).not.toMatch(/comlink|backend\/webgpu/);
});

test("a user's file compiles against the declarations, and its mistakes do not, imported or required", ({
  project,
}) => {
  const files = ['user.mts', 'user.cts'];
  for (const file of files) copyFileSync(join(PROJECT_ROOT, 'e2e/types/user.ts'), join(project.folder, file));
  const compilerOptions = { module: 'NodeNext', target: 'ESNext', strict: true, noEmit: true, types: [] };
  writeFileSync(join(project.folder, 'tsconfig.user.json'), JSON.stringify({ compilerOptions, files }));
  runTool(project, 'typescript/bin/tsc', '--project', 'tsconfig.user.json');
});

test('without the package webgpu, auto takes Wasm and a forced WebGPU says what to install', ({ project }) => {
  expect(existsSync(join(project.folder, 'node_modules/webgpu'))).toBe(false);
  const code = `
    import { createEngine } from 'triton-webgpu';
    console.log((await createEngine()).backend.name);
    await createEngine({ backend: 'webgpu' }).catch(({ code, message }) => console.log(code, message));`;
  expect(project.runScript('no-webgpu.js', code)).toMatch(/^wasm\nBACKEND_UNAVAILABLE .*npm install webgpu/);
});

test('the command proves and verifies', ({ project }) => {
  const program = join(PROJECT_ROOT, 'examples/factors.tasm');
  writeFileSync(join(project.folder, 'secret.json'), '{ "individual_tokens": [7, 13] }');
  for (const command of [`prove --program "${program}" --input 91 --non-determinism secret.json`, 'verify']) {
    const { status, stderr } = spawnSync(`${join('node_modules', '.bin', 'triton-webgpu')} ${command}`, {
      cwd: project.folder,
      shell: true,
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
  }
  expect(JSON.parse(readFileSync(join(project.folder, 'triton.claim'), 'utf8')).input).toEqual([91]);
});

for (const page of [...EXAMPLE_PAGES, 'sdk']) {
  test(`the examples of docs/${page}.md run against the installed package`, async ({ project }) => {
    const examples = docExamples(page);
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      const output = project.runScript(`${example.name}.js`, await withoutTypes(example.code));
      expect(missingPrints(example, output), `${example.name} printed:\n${output}`).toEqual([]);
    }
  });
}
