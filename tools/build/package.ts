// Bundles the source into dist/browser and dist/node. `src/generated` must exist.
import { build } from 'esbuild';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { bundleOptions, ENTRY_NAMES, PROJECT_ROOT } from './bundle.js';

async function buildFor(platform: 'browser' | 'node'): Promise<void> {
  const outdir = join(PROJECT_ROOT, 'dist', platform);
  const options = { ...bundleOptions(platform), outdir, minify: platform === 'browser' };
  const entryPoints = ENTRY_NAMES.map((name) => ({ in: `src/entries/${name}.ts`, out: name }));
  if (platform === 'node') entryPoints.push({ in: 'src/cli/main.ts', out: 'cli' });
  await rm(outdir, { recursive: true, force: true });
  await Promise.all([
    // Shared chunks give all entry points one `TritonError` class and one Wasm instance.
    build({ ...options, entryPoints, splitting: true }),
    // The worker imports nothing, so that any bundler or server can pass it on as it is.
    build({ ...options, entryPoints: ['workers/worker.ts'] }),
  ]);
}

await Promise.all([buildFor('browser'), buildFor('node')]);
