import * as fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { OutputFiles } from '../../src/cli/output-files.js';
import { sandbox } from './sandbox.js';

vi.mock('node:fs', { spy: true });
const real = await vi.importActual<typeof fs>('node:fs');
afterEach(() => void vi.resetAllMocks());

const OLD = { claim: 'old claim', proof: 'old proof' };
const NEW = { claim: 'new claim', proof: 'new proof' };

function pairIn(box: ReturnType<typeof sandbox>) {
  return new OutputFiles({ claim: box.path('claim'), proof: box.path('proof') }, {});
}

function failWith(code: string) {
  return () => {
    throw Object.assign(new Error(code), { code });
  };
}

test('files are replaced through links, keep their mode, and leave nothing behind', async () => {
  const box = sandbox({ claim: OLD.claim });
  fs.chmodSync(box.path('claim'), 0o600);
  fs.symlinkSync('elsewhere', box.path('proof'));
  await pairIn(box).write(NEW);
  expect([box.text('claim'), box.text('elsewhere')]).toEqual([NEW.claim, NEW.proof]);
  expect(fs.statSync(box.path('claim')).mode & 0o777).toBe(0o600);
  expect(box.list()).toEqual(['claim', 'elsewhere', 'proof']);
});

test('a disk that fills at the second file leaves both as they were', async () => {
  const box = sandbox(OLD);
  const outputs = pairIn(box);
  vi.mocked(fs.writeFileSync).mockImplementationOnce(real.writeFileSync).mockImplementationOnce(failWith('ENOSPC'));
  await expect(outputs.write(NEW)).rejects.toThrow(/proof: the disk is full/);
  expect(Object.fromEntries(box.list().map((name) => [name, box.text(name)]))).toEqual(OLD);
});

test.each([OLD, {}])('a second rename that fails undoes the first, from %j', async (before) => {
  const box = sandbox(before);
  vi.mocked(fs.renameSync).mockImplementationOnce(real.renameSync).mockImplementationOnce(failWith('EPERM'));
  await expect(pairIn(box).write(NEW)).rejects.toThrow(/proof: permission denied/);
  expect(Object.fromEntries(box.list().map((name) => [name, box.text(name)]))).toEqual(before);
});

test('a target that cannot be written is refused at the start', () => {
  const box = sandbox({ file: '' });
  const attempt = (name: string) => () => new OutputFiles({ proof: box.path(name) }, {});
  expect(attempt('missing/proof')).toThrow('no such file or folder');
  expect(attempt('file/proof')).toThrow('a part of the path is not a folder');
  expect(attempt('.')).toThrow('it names a folder');
});

test('an output that is an input or another output is refused, under any name', () => {
  const box = sandbox({ program: 'halt' });
  fs.linkSync(box.path('program'), box.path('twin'));
  fs.symlinkSync('.', box.path('here'));
  expect(() => new OutputFiles({ proof: box.path('twin') }, { program: box.path('program') })).toThrow(
    '--proof and --program name the same file',
  );
  expect(() => new OutputFiles({ claim: box.path('new'), proof: box.path('here/new') }, {})).toThrow(
    '--proof and --claim name the same file',
  );
});
