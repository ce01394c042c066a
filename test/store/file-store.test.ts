import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { openEncryptedStore } from '../../src/store/encrypted-store.js';
import { createScratchFile, openFileStore, sweepFileStores } from '../../src/store/file-store.js';
import { slotBytes, storeFileBytes } from '../../src/store/footprint.js';
import { someWords } from '../math/support.js';

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return { ...fs, unlinkSync: vi.fn(fs.unlinkSync) };
});

let directory: string;
beforeEach(() => void (directory = mkdtempSync(join(tmpdir(), 'store-test-'))));
afterEach(() => rmSync(directory, { recursive: true }));

describe('a store on a temporary file', () => {
  it('reaches past 4 GiB in a sparse file', async () => {
    // Slots of 2^19 bytes, so that an offset cut to 32 bits would land on another entry.
    const shape = { entries: 2 ** 13 + 2, entryWords: 2 ** 16 - 2 };
    expect(slotBytes(shape) * 2 ** 13).toBe(2 ** 32);
    const file = createScratchFile(directory);
    const write = vi.spyOn(file, 'write');
    const store = await openEncryptedStore(shape, file);
    const entries = [0, 1, 2 ** 12, 2 ** 13, 2 ** 13 + 1].map((index) => ({ index, value: someWords(100, index) }));
    await store.setMany(entries);
    expect(await store.getMany(entries.map(({ index }) => index))).toEqual(entries);
    expect(Math.max(...write.mock.calls.map(([, position]) => position))).toBe(2 ** 32 + 2 ** 19);
    await store.close();
  });

  it('leaves nothing behind, on closing or when its process is killed', async () => {
    await (await openFileStore({ entries: 1, entryWords: 1 }, directory)).close();
    const script = `
      import { openFileStore } from ${JSON.stringify(new URL('../../src/store/file-store.ts', import.meta.url))};
      const store = await openFileStore({ entries: 1, entryWords: 1 }, process.argv[1]);
      await store.set(0, BigUint64Array.of(1n));
      process.stdout.write('stored', () => process.kill(process.pid, 'SIGKILL'));`;
    const child = spawnSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script, directory]);
    expect([String(child.stdout), readdirSync(directory)]).toEqual(['stored', []]);
  });

  it('is private while it has a name, where an open file cannot be unlinked', async () => {
    vi.mocked(unlinkSync).mockImplementationOnce(() => {
      throw new Error('busy');
    });
    const store = await openFileStore({ entries: 1, entryWords: 1 }, directory);
    await sweepFileStores(directory);
    expect(readdirSync(directory).map((name) => statSync(join(directory, name)).mode & 0o777)).toEqual([0o600]);
    await store.close();
    expect(readdirSync(directory)).toEqual([]);
  });

  it('sweeps the files of ended processes, and no others', async () => {
    const nameFor = (processId: number) => `triton-webgpu-${processId}-${crypto.randomUUID()}.columns`;
    const kept = ['notes.columns', nameFor(process.pid), nameFor(process.ppid)];
    for (const name of [...kept, nameFor(spawnSync(process.execPath, ['--version']).pid)]) {
      writeFileSync(join(directory, name), '');
    }
    await sweepFileStores(directory);
    expect(readdirSync(directory).sort()).toEqual(kept.sort());
  });

  it('says at opening what would be enough', async () => {
    const shape = { entries: 2 ** 24, entryWords: 2 ** 24 };
    const details = { requiredBytes: storeFileBytes(shape) };
    await expect(openFileStore(shape, directory)).rejects.toMatchObject({ code: 'STORAGE_FULL', details });
    const missing = join(directory, 'missing');
    await expect(openFileStore(shape, missing)).rejects.toMatchObject({ code: 'STORAGE_UNAVAILABLE', details });
    expect(readdirSync(directory)).toEqual([]);
  });
});
