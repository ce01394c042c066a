import type { BuildOptions, Plugin } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The files of `src/entries`. */
export const ENTRY_NAMES = ['index', 'verify', 'math', 'tables', 'air', 'tasm', 'recursion'];

/** Run as it is, the source starts the worker in `dist`. In a bundle, `worker.js` lies beside the code. */
const workerBesideBundle: Plugin = {
  name: 'worker-beside-bundle',
  setup(build) {
    build.onLoad({ filter: /engine.(browser|node).threads\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(/'[./\w]+\/worker\.js'/, `'./worker.js'`),
      loader: 'ts',
    }));
  },
};

/** What every bundle of the project's source shares, in the package and in tests. */
export function bundleOptions(platform: 'browser' | 'node'): BuildOptions {
  return {
    absWorkingDir: PROJECT_ROOT,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    platform,
    mainFields: ['module', 'main'],
    external: ['webgpu'],
    plugins: [workerBesideBundle],
    logLevel: 'warning',
  };
}
