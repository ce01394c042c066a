import { test as base } from '@playwright/test';
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../tools/build/bundle.js';

export { expect } from '@playwright/test';

/** A fresh project with the files of `e2e/app`, in which the last build has been installed from its tarball. */
export interface Project {
  readonly folder: string;
  readonly tarball: string;
  /** The installed package. */
  readonly packageFolder: string;
  /** Writes a file, runs it with Node and gives what it printed. */
  runScript(name: string, code: string): string;
}

function install(folder: string): Project {
  // Under `npm test`, these variables would point the inner npm at our own project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package|lifecycle)/i.test(name)),
  );
  const npm = (command: string): string =>
    execSync(`npm ${command}`, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });
  const pack = (path: string): string => npm(`pack --silent --ignore-scripts "${path}"`).trim();

  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'wallet', private: true, type: 'module' }));
  // With the one dependency packed too, no registry is needed.
  const [tarball, comlink] = [PROJECT_ROOT, join(PROJECT_ROOT, 'node_modules/comlink')].map(pack);
  npm(`install --offline --no-audit --no-fund ./${tarball} ./${comlink}`);
  cpSync(join(PROJECT_ROOT, 'e2e/app'), folder, { recursive: true });
  return {
    folder,
    tarball: join(folder, tarball),
    packageFolder: join(folder, 'node_modules/triton-webgpu'),
    runScript(name, code) {
      writeFileSync(join(folder, name), code);
      // Playwright forces colours on, and they would show in what is printed.
      return execFileSync(process.execPath, [name], {
        cwd: folder,
        env: { ...env, FORCE_COLOR: '0' },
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
