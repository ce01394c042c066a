// `vite build` builds the package. `vite` serves the demo, and `vite build --mode demo` builds it. Vitest reads this too.
import { join } from 'node:path';
import { defineConfig, type ViteUserConfig } from 'vitest/config';
import { docsPages } from './demo/docs-pages.js';
import { bundleEnvironment, ENTRY_NAMES, PROJECT_ROOT } from './tools/build/bundle.js';

const entries = Object.fromEntries(ENTRY_NAMES.map((name) => [name, `src/entries/${name}.ts`]));
const worker = { worker: 'workers/worker.ts' };

// The entry points share chunks, and so one `TritonError` class and one Wasm instance. A worker is bundled alone: it
// imports nothing, so that any bundler or server can pass it on as it is.
const environments = {
  browser: bundleEnvironment({
    platform: 'browser',
    input: entries,
    outDir: 'dist/browser',
    minify: true,
    clean: true,
  }),
  browserWorker: bundleEnvironment({ platform: 'browser', input: worker, outDir: 'dist/browser', minify: true }),
  node: bundleEnvironment({
    platform: 'node',
    input: { ...entries, cli: 'src/cli/main.ts' },
    outDir: 'dist/node',
    clean: true,
  }),
  nodeWorker: bundleEnvironment({ platform: 'node', input: worker, outDir: 'dist/node' }),
  // For loaders that cannot require an ES module, such as Jest's. Node itself can, and keeps to one copy.
  commonjs: bundleEnvironment({
    platform: 'node',
    format: 'cjs',
    input: entries,
    outDir: 'dist/commonjs',
    workerPath: '../node/worker.js',
    clean: true,
  }),
};

const library: ViteUserConfig = {
  root: PROJECT_ROOT,
  logLevel: 'warn',
  environments,
  builder: {
    // In order, since each worker joins a folder that the build before it has emptied.
    async buildApp(builder) {
      for (const name of Object.keys(environments)) await builder.build(builder.environments[name]);
    },
  },
};

const demo: ViteUserConfig = {
  root: join(PROJECT_ROOT, 'demo'),
  // The built page works from any folder of any static server.
  base: './',
  plugins: [docsPages],
  worker: { format: 'es' },
  build: { target: 'es2022', assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
};

const globalSetup = 'tools/build/before-tests.ts';

// The default leaves a core unused, which is half of a small machine.
const tests: ViteUserConfig = {
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', globalSetup, testTimeout: 300_000, hookTimeout: 300_000 },
};

// Each file keeps the cores busy by itself.
const slowTests: ViteUserConfig = {
  test: { include: ['test/**/*.slow.ts'], globalSetup, testTimeout: 1_200_000, fileParallelism: false },
};

const BY_MODE: Record<string, ViteUserConfig> = { production: library, demo, test: tests, 'slow-test': slowTests };

export default defineConfig(({ mode, isPreview }) => (isPreview ? demo : (BY_MODE[mode] ?? demo)));
