import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));

/** A folder with these files for as long as the test runs, and the built command, run in it. */
export function sandbox(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'triton-cli-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  const argv = (line: string) => [CLI, ...line.split(' ').filter(Boolean)];
  return {
    path,
    text: (name: string) => readFileSync(path(name), 'utf8'),
    list: () => readdirSync(folder).sort(),
    run(line: string, input?: string, variables?: Record<string, string>) {
      const env = { ...process.env, ...variables };
      const { status, stdout, stderr } = spawnSync(process.execPath, argv(line), { cwd: folder, input, env });
      return { status, stdout: stdout.toString(), stderr: stderr.toString(), bytes: stdout };
    },
    start(line: string) {
      const child = spawn(process.execPath, argv(line), { cwd: folder });
      let stderr = '';
      child.stderr.on('data', (chunk) => (stderr += chunk));
      return { child, ended: once(child, 'close').then(([status]) => ({ status, stderr })) };
    },
  };
}
