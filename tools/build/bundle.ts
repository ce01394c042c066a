// How the project's source is bundled, for the package and for tests and tools.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { EnvironmentOptions, Rolldown } from 'vite';

export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The files of `src/entries`. */
export const ENTRY_NAMES = ['index', 'verify', 'math', 'tables', 'air', 'tasm', 'recursion'];

export interface BundleOptions {
  readonly platform: 'browser' | 'node';
  /** Source files, from the project's root, by the name of their bundle. Several share chunks; one stands alone. */
  readonly input: Readonly<Record<string, string>>;
  /** Without it, nothing is written. */
  readonly outDir?: string;
  /** Empties `outDir` first. */
  readonly clean?: boolean;
  readonly format?: 'es' | 'cjs';
  readonly minify?: boolean;
  /** From the bundle. By default, `./worker.js`. */
  readonly workerPath?: string;
  readonly plugins?: readonly Rolldown.Plugin[];
}

/** Stands in for `#platform/worker-url`, which points the source, run as it is, at the worker in `dist`. */
function workerAt(path: string): Rolldown.Plugin {
  return {
    name: 'worker-url',
    load: {
      filter: { id: '**/src/engine/*/worker-url.ts' },
      handler: () => `export function workerUrl() { return new URL(${JSON.stringify(path)}, import.meta.url); }`,
    },
  };
}

const executableScripts: Rolldown.Plugin = {
  name: 'executable-scripts',
  writeBundle({ dir }, files) {
    for (const file of Object.values(files)) {
      if (file.type === 'chunk' && file.code.startsWith('#!')) chmodSync(join(dir!, file.fileName), 0o755);
    }
  },
};

export function bundleEnvironment(options: BundleOptions): EnvironmentOptions {
  const { platform, input, outDir, clean = false, format = 'es', minify = false, plugins = [] } = options;
  const extension = format === 'cjs' ? 'cjs' : 'js';
  return {
    // For a client, Vite would resolve the worker's URL itself. That is left to the user's bundler.
    consumer: 'server',
    resolve: { noExternal: true, conditions: [platform], mainFields: ['module', 'main'] },
    build: {
      outDir,
      write: outDir !== undefined,
      emptyOutDir: clean,
      copyPublicDir: false,
      target: 'es2022',
      rolldownOptions: {
        platform,
        input: Object.fromEntries(Object.entries(input).map(([name, path]) => [name, join(PROJECT_ROOT, path)])),
        plugins: [...plugins, workerAt(options.workerPath ?? './worker.js'), executableScripts],
        preserveEntrySignatures: 'strict',
        output: {
          format,
          entryFileNames: `[name].${extension}`,
          chunkFileNames: `chunk-[hash].${extension}`,
          codeSplitting: Object.keys(input).length > 1,
          // Compression would move a function that has one caller into it, as a closure that each call makes anew.
          minify: minify && { compress: false, mangle: true, codegen: true },
          comments: { jsdoc: false },
          // A function that reads a top-level `const` must check each time that it has been initialised.
          topLevelVar: true,
        },
      },
    },
  };
}

/** For tests and tools, which bundle without the root configuration. */
export async function bundle(options: BundleOptions): Promise<Rolldown.OutputChunk[]> {
  // Loaded here, since most importers want only the constants above.
  const { createBuilder } = await import('vite');
  const environments = { bundle: bundleEnvironment(options) };
  const builder = await createBuilder({ configFile: false, root: PROJECT_ROOT, logLevel: 'warn', environments });
  const { output } = (await builder.build(builder.environments.bundle)) as Rolldown.RolldownOutput;
  return output.filter((file) => file.type === 'chunk');
}
