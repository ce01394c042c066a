// Installs the development packages if any is missing, and builds the package if its source has changed.
// It is plain JavaScript because it runs before anything is installed, and writes to standard error because `npm pack`
// runs it too. An install from git reaches it through `postprepare`: a script named `prepare` would make npm warn
// those who install the tarball, though it never runs for them.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCES = ['assemblyscript', 'shaders', 'src', 'tools/build', 'workers'];
const SETTINGS = ['package.json', 'tsconfig.json', 'vite.config.ts'];
const GENERATORS = ['wasm-module', 'shaders', 'circuits'];
/** It lies in a folder that bundling replaces, so it never describes a later, partial build. */
const STAMP = 'dist/node/.source-hash';

/**
 * @param {string} path
 * @returns {Record<string, any>}
 */
function readJson(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

/**
 * @param {string} command
 * @param {string[]} args
 * @returns {void}
 */
function run(command, args) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status === 0) return;
  console.error(`"${command} ${args.join(' ')}" failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}

/** @returns {boolean} */
function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  return Object.entries({ ...dependencies, ...devDependencies }).every(
    ([name, version]) => readJson(join('node_modules', name, 'package.json')).version === version,
  );
}

/** @returns {string} */
function sourceHash() {
  const files = SOURCES.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...SETTINGS, ...files.sort()]) {
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

if (!isInstalled()) {
  console.error('Installing the development packages…');
  // The last two undo flags that an outer npm passes down. Without scripts, this one is not run again.
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-global', '--no-dry-run']);
}
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== sourceHash()) {
  console.error('Building the package…');
  for (const name of GENERATORS) run(process.execPath, ['--import', 'tsx', `tools/build/${name}.ts`]);
  run(process.execPath, ['node_modules/vite/bin/vite.js', 'build']);
  run(process.execPath, ['--import', 'tsx', 'tools/build/types.ts']);
  writeFileSync(STAMP, sourceHash());
}
