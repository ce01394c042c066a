// What a user gets from a clone. The source is committed to a repository of its own, so this needs none around it.
import { expect, test } from '@playwright/test';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shell } from '../../e2e/support/commands.js';
import { PROJECT_ROOT } from '../build/bundle.js';

let folder: string;
let repository: string;

test.beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'triton-webgpu-clones-'));
  repository = join(folder, 'source.git');
  shell(folder, `git init --quiet --bare "${repository}"`);
  const git = `git --git-dir="${repository}" --work-tree=. -c user.name=test -c user.email=test@example.invalid`;
  shell(PROJECT_ROOT, `${git} add --all && ${git} commit --quiet --no-gpg-sign --message=source`);
});

test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

function hashOfTarball(clonePath: string): string {
  const clone = join(folder, clonePath);
  shell(folder, `git clone --quiet "${repository}" "${clone}"`);
  const tarball = shell(clone, 'npm pack --silent --prefer-offline').stdout.trim();
  expect(shell(clone, `tar -tzf ${tarball}`).stdout).toContain('package/dist/browser/worker.js');
  return createHash('sha256')
    .update(readFileSync(join(clone, tarball)))
    .digest('hex');
}

test('two clean clones, in different places, give the same tarball', () => {
  expect(hashOfTarball('deeper/second clone')).toBe(hashOfTarball('first'));
});

test('an install from a git URL builds the package', () => {
  const project = join(folder, 'wallet');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  shell(project, `npm install --prefer-offline --no-audit --no-fund "git+${pathToFileURL(repository)}"`);
  expect(existsSync(join(project, 'node_modules/triton-webgpu/dist/types/entries/index.d.ts'))).toBe(true);
  writeFileSync(join(project, 'program.tasm'), 'push 144 write_io 1 halt');
  expect(shell(project, 'npx --no triton-webgpu run --program program.tasm').stdout).toContain('144');
});
