// Compiles wasm/ into one module, and embeds it in src/generated/wasm.ts.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { butterfliesSource } from './wasm/butterflies.js';
import { constantsSource } from './wasm/constants.js';
import { applyInlineTags, forbidOtherInlining } from './wasm/inlining.js';
import { mdsSource } from './wasm/mds.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** What these files export, the module exports. `wasm/lib` holds what they share. */
const entries = ['wasm', 'wasm/host'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.ts'))
    .toSorted()
    .map((name) => `${folder}/${name}`),
);

/** These files exist only inside the compiler. */
const generated = new Map([
  ['wasm/generated/butterflies.ts', butterfliesSource],
  ['wasm/generated/constants.ts', constantsSource],
  ['wasm/generated/mds.ts', mdsSource],
]);

function readSource(path: string): string | null {
  const generate = generated.get(posix.normalize(path));
  if (generate) return generate();
  try {
    return applyInlineTags(readFileSync(join(root, path), 'utf8'));
  } catch {
    return null; // The compiler probes several paths for each import.
  }
}

let binary: Uint8Array | undefined;
const flags = [
  '-O3',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--noAssert',
  '--use',
  'abort=',
  '--disableWarning',
  '201',
];
// `--names` keeps the functions' names, for a profiler.
if (process.argv.includes('--names')) flags.push('--debug');
const { error, stderr } = await asc.main([...entries, ...flags, '--outFile', 'module.wasm'], {
  transforms: [{ afterCompile: forbidOtherInlining } as asc.Transform],
  readFile: readSource,
  writeFile(_name: string, contents: string | Uint8Array): void {
    if (typeof contents !== 'string') binary = contents;
  },
});
if (error || !binary) {
  console.error(`${stderr.toString()}\n${error?.message ?? 'The compiler wrote no module'}`);
  process.exit(1);
}

mkdirSync(join(root, 'src/generated'), { recursive: true });
writeFileSync(
  join(root, 'src/generated/wasm.ts'),
  `// Generated from wasm/ by scripts/build-wasm.ts.\nexport const WASM_BASE64: string =\n  '${Buffer.from(binary).toString('base64')}';\n`,
);
