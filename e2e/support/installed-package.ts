import { test as base } from '@playwright/test';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../tools/build/bundle.js';
import { pack, shell, USER_VARIABLES } from './commands.js';

export { expect } from '@playwright/test';

/** A fresh project with the files of `e2e/app`, in which the last build has been installed from its tarball. */
export interface Project {
  readonly folder: string;
  readonly tarball: string;
  /** What npm wrote to standard error as it installed. */
  readonly warnings: string;
  /** The installed package. */
  readonly packageFolder: string;
  /** Writes a file, runs it with Node and gives what it printed. */
  runScript(name: string, code: string): string;
}

function install(folder: string): Project {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'wallet', private: true, type: 'module' }));
  // With the one dependency packed too, no registry is needed.
  const [tarball, comlink] = [PROJECT_ROOT, join(PROJECT_ROOT, 'node_modules/comlink')].map((path) =>
    pack(path, folder),
  );
  const { stderr } = shell(folder, `npm install --offline --no-audit --no-fund ./${tarball} ./${comlink}`);
  cpSync(join(PROJECT_ROOT, 'e2e/app'), folder, { recursive: true });
  return {
    folder,
    warnings: stderr,
    tarball: join(folder, tarball),
    packageFolder: join(folder, 'node_modules/triton-webgpu'),
    runScript(name, code) {
      writeFileSync(join(folder, name), code);
      return execFileSync(process.execPath, [name], {
        cwd: folder,
        env: USER_VARIABLES,
        encoding: 'utf8',
      });
    },
  };
}

export const test = base.extend<object, { project: Project }>({
  project: [
    // Playwright reads a fixture's dependencies from this pattern.
    // oxlint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const folder = realpathSync(mkdtempSync(join(tmpdir(), 'triton-webgpu-user-')));
      try {
        await use(install(folder));
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
    { scope: 'worker' },
  ],
});
