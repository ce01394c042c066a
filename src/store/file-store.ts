import { accessSync, closeSync, constants, openSync, readSync, statfsSync, unlinkSync, writeSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkShape, type ColumnStore, type StoreShape } from './column-store.js';
import { openEncryptedStore } from './encrypted-store.js';
import { storeFileBytes } from './footprint.js';
import type { ScratchFile } from './scratch-file.js';
import { storageError, storageFull } from './storage-errors.js';

const FILE_NAME = /^triton-webgpu-(\d+)-[\da-f-]{36}\.columns$/;
const TMPFS_MAGIC = 0x01021994;
const DISK_TMP = '/var/tmp';

/** The system's temporary folder, unless that lies in memory and the user has not chosen it: it would save nothing. */
function defaultDirectory(): string {
  try {
    if (process.env.TMPDIR || statfsSync(tmpdir()).type !== TMPFS_MAGIC) return tmpdir();
    accessSync(DISK_TMP, constants.W_OK);
    return DISK_TMP;
  } catch {
    return tmpdir();
  }
}

function placeOf(directory: string): string {
  return `the temporary folder ${JSON.stringify(directory)}`;
}

function tryUnlink(path: string): boolean {
  try {
    unlinkSync(path);
    return true;
  } catch {
    return false;
  }
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * A file that loses its name at once, where the platform allows. The system then frees it with its descriptor, which
 * Node closes when the process or the worker thread ends, in whatever way.
 */
export function createScratchFile(directory: string): ScratchFile {
  const path = join(directory, `triton-webgpu-${process.pid}-${crypto.randomUUID()}.columns`);
  const descriptor = openSync(path, 'wx+', 0o600);
  const unlinked = tryUnlink(path);
  return {
    place: placeOf(directory),
    read: (target, position) => readSync(descriptor, target, 0, target.length, position),
    write: (source, position) => writeSync(descriptor, source, 0, source.length, position),
    async remove() {
      closeSync(descriptor);
      if (!unlinked) tryUnlink(path);
    },
  };
}

/** An encrypted store on a temporary file. */
export async function openFileStore(shape: StoreShape, directory: string = defaultDirectory()): Promise<ColumnStore> {
  checkShape(shape);
  const requiredBytes = storeFileBytes(shape);
  await sweepFileStores(directory);
  try {
    const { bavail, blocks, bsize } = statfsSync(directory);
    // A file system that does not know its size reports no blocks at all.
    if (blocks > 0 && bavail * bsize < requiredBytes)
      throw storageFull(placeOf(directory), requiredBytes, bavail * bsize);
    return await openEncryptedStore(shape, createScratchFile(directory));
  } catch (cause) {
    throw storageError(placeOf(directory), requiredBytes, cause);
  }
}

/** Deletes the stores of processes that no longer run. It never rejects: what stays is tried again the next time. */
export async function sweepFileStores(directory: string = defaultDirectory()): Promise<void> {
  for (const name of await readdir(directory).catch(() => [])) {
    const owner = FILE_NAME.exec(name)?.[1];
    if (owner !== undefined && !isRunning(Number(owner))) tryUnlink(join(directory, name));
  }
}
