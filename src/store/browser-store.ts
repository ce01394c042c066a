import { isFirefox } from '../firefox.js';
import { checkShape, type ColumnStore, type StoreShape } from './column-store.js';
import { createDatabaseFile, databaseNames, removeDatabase } from './database-file.js';
import { openEncryptedStore } from './encrypted-store.js';
import { storeFileBytes } from './footprint.js';
import { createOpfsFile, opfsFileNames, removeOpfsFile } from './opfs-file.js';
import { inPages } from './paged-file.js';
import type { ScratchFile } from './scratch-file.js';
import { SITE_STORAGE, storageError } from './storage-errors.js';

type Remove = (name: string) => Promise<void>;

const FILE_NAME = /^triton-webgpu-[\da-f-]{36}\.columns$/;
const RETRY_MILLISECONDS = 100;

/** Resolves with the function that releases the lock. The browser releases it too, when the worker or page ends. */
function holdLock(name: string): Promise<() => void> {
  return new Promise((granted, refused) => {
    navigator.locks.request(name, () => new Promise<void>((release) => granted(release))).catch(refused);
  });
}

async function createFile(name: string, shape: StoreShape): Promise<ScratchFile> {
  // A file system that is denied gets no stand-in: in a private window, the database may lie in memory.
  const file = await createOpfsFile(name, storeFileBytes(shape));
  if (!file) return createDatabaseFile(name);
  // Firefox hands each read and write to another thread, and waits for it.
  return isFirefox() ? inPages(file, shape) : file;
}

/** A file under a Web Lock of its name from before it exists until after it is gone. */
async function createScratchFile(shape: StoreShape): Promise<ScratchFile> {
  const name = `triton-webgpu-${crypto.randomUUID()}.columns`;
  const unlock = await holdLock(name);
  try {
    const file = await createFile(name, shape);
    return {
      place: file.place,
      read: (target, position) => file.read(target, position),
      write: (source, position) => file.write(source, position),
      remove: () => file.remove().finally(unlock),
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

/**
 * An encrypted store in the origin private file system, or in IndexedDB where the browser has none. It works in a
 * dedicated worker of a secure context.
 */
export async function openBrowserStore(shape: StoreShape): Promise<ColumnStore> {
  checkShape(shape);
  const requiredBytes = storeFileBytes(shape);
  await sweepBrowserStores();
  try {
    if (!globalThis.navigator?.locks) throw new Error('there are no Web Locks here; they need https or localhost');
    return await openEncryptedStore(shape, await createScratchFile(shape));
  } catch (cause) {
    throw storageError(SITE_STORAGE, requiredBytes, cause);
  }
}

/** True once the file is gone. */
function removeUnlessLocked(name: string, remove: Remove): Promise<boolean> {
  return navigator.locks.request(name, { ifAvailable: true }, async (lock) => {
    if (!lock) return false;
    try {
      await remove(name);
      return true;
    } catch (error) {
      return (error as DOMException).name === 'NotFoundError';
    }
  });
}

async function sweep(list: () => Promise<string[]>, remove: Remove, deadline: number): Promise<void> {
  const names = (await list()).filter((name) => FILE_NAME.test(name));
  await Promise.all(
    names.map(async (name) => {
      while (!(await removeUnlessLocked(name, remove)) && performance.now() < deadline) {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    }),
  );
}

/**
 * Deletes the stores whose worker or page has ended, from a page or a worker. A browser can take seconds to free what a
 * terminated worker held, so stores in use are tried again for `patienceMilliseconds`. It never rejects: what stays is
 * tried again the next time, and storage that cannot be read holds no store of ours that could be deleted.
 */
export async function sweepBrowserStores(patienceMilliseconds: number = 0): Promise<void> {
  const deadline = performance.now() + patienceMilliseconds;
  await Promise.allSettled([
    sweep(opfsFileNames, removeOpfsFile, deadline),
    sweep(databaseNames, removeDatabase, deadline),
  ]);
}
