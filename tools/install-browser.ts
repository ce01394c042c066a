// Makes sure that the browser tests have a Chromium: an installed one, else the system's package, else Playwright's.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { findChromium } from '../e2e/support/chromium.js';
import { PROJECT_ROOT } from './build/bundle.js';

function run(command: string, ...args: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: ['ignore', 'inherit', 'inherit'], env }).status === 0;
}

if (!findChromium() && process.getuid?.() === 0) {
  console.log('Installing Chromium with apt…');
  // One source that cannot be reached fails the update, and need not fail the installation.
  run('apt-get', 'update', '-qq');
  run('apt-get', 'install', '-qq', '--no-install-recommends', 'chromium', 'fonts-dejavu-core');
}
if (!findChromium()) {
  console.log("Installing Playwright's Chromium…");
  run(
    process.execPath,
    join(PROJECT_ROOT, 'node_modules/@playwright/test/cli.js'),
    'install',
    '--no-shell',
    'chromium',
  );
}
if (!findChromium()) {
  console.error('No browser could be installed. Install Chromium or Chrome, or name one in CHROMIUM_PATH.');
  process.exit(1);
}
