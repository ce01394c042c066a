// Compiles assemblyscript/ into one module, and embeds it in src/generated/wasm.ts. `--names` keeps the names, for a profiler.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { butterfliesSource } from './assemblyscript/butterflies.js';
import { constantsSource } from './assemblyscript/constants.js';
import { mdsSource } from './assemblyscript/mds.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

const filesIn = (folder: string): string[] =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.ts'))
    .toSorted()
    .map((name) => `${folder}/${name}`);

/**
 * AssemblyScript's `@inline` on a function is no valid TypeScript, so the formatter and the linter would refuse the
 * file. The sources end a doc comment with the tag instead, and this moves it out. Line numbers stay.
 */
function readSource(path: string): string {
  return readFileSync(join(root, path), 'utf8').replaceAll(/@inline(\s*\*\/)/g, '$1 @inline');
}

/** What these files export, the module exports. `assemblyscript/lib` holds what they share. */
const entries = ['assemblyscript', 'assemblyscript/host'].flatMap(filesIn);

const sources = {
  ...Object.fromEntries([...entries, ...filesIn('assemblyscript/lib')].map((path) => [path, readSource(path)])),
  // These exist only inside the compiler.
  'assemblyscript/generated/butterflies.ts': butterfliesSource(),
  'assemblyscript/generated/constants.ts': constantsSource(),
  'assemblyscript/generated/mds.ts': mdsSource(),
};

// No heap and no imports. Warning 201 is about mixing u32 and usize, which matters only to a 64-bit memory.
const flags = '-O3 --enable simd --runtime stub --noAssert --use abort= --disableWarning 201'.split(' ');
if (process.argv.includes('--names')) flags.push('--debug');

const { status, stdout } = spawnSync(process.execPath, [join(root, 'tools/build/assemblyscript/compile.js')], {
  input: JSON.stringify({ sources, entries, flags }),
  stdio: ['pipe', 'pipe', 'inherit'],
});
if (status !== 0) {
  console.error('The Wasm module did not compile.');
  process.exit(1);
}

mkdirSync(join(root, 'src/generated'), { recursive: true });
writeFileSync(
  join(root, 'src/generated/wasm.ts'),
  `// Generated from assemblyscript/ by tools/build/wasm-module.ts.\nexport const WASM_BASE64: string =\n  '${stdout.toString('base64')}';\n`,
);
