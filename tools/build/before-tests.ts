// The global set-up of Vitest and Playwright. Engines start the worker in `dist`, which must match the source.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

function buildIfStale(): void {
  execFileSync(process.execPath, [fileURLToPath(new URL('set-up.js', import.meta.url))], { stdio: 'inherit' });
}

/** Only Vitest, which can watch files, has `onTestsRerun`. */
export default function beforeTests(runner: { onTestsRerun?(handler: () => void): void }): void {
  buildIfStale();
  runner.onTestsRerun?.(buildIfStale);
}
