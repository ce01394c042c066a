import { checkShape, type ColumnStore, type StoreShape } from './column-store.js';
import { openEncryptedStore, type ScratchFile } from './encrypted-store.js';
import { storeFileBytes } from './footprint.js';
import { storageError, storageFull } from './storage-errors.js';

/** Only dedicated workers have it, so the DOM's types leave it out. */
interface SyncAccessHandle {
  read(target: Uint8Array, options: { at: number }): number;
  write(source: Uint8Array, options: { at: number }): number;
  truncate(bytes: number): void;
  getSize(): number;
  close(): void;
}

type WorkerFileHandle = FileSystemFileHandle & { createSyncAccessHandle(): Promise<SyncAccessHandle> };

const PLACE = "this site's storage";
const FILE_NAME = /^triton-webgpu-[\da-f-]{36}\.columns$/;
const RETRY_MILLISECONDS = 100;

/** Resolves with the function that releases the lock. The browser releases it too, when the worker or page ends. */
function holdLock(name: string): Promise<() => void> {
  return new Promise((granted, refused) => {
    navigator.locks.request(name, () => new Promise<void>((release) => granted(release))).catch(refused);
  });
}

/** A file of this size, under a Web Lock of its name from before it exists until after it is gone. */
async function createScratchFile(bytes: number): Promise<ScratchFile> {
  const root = await navigator.storage.getDirectory();
  const name = `triton-webgpu-${crypto.randomUUID()}.columns`;
  const unlock = await holdLock(name);
  let opened: SyncAccessHandle | undefined;
  const remove = async (): Promise<void> => {
    opened?.close();
    await root.removeEntry(name).then(unlock, unlock);
  };
  try {
    const file = (await root.getFileHandle(name, { create: true })) as WorkerFileHandle;
    const handle = (opened = await file.createSyncAccessHandle());
    // Claims the quota now, so that a lack of it shows before the work and not in the middle.
    handle.truncate(bytes);
    if (handle.getSize() !== bytes) throw storageFull(PLACE, bytes);
    return {
      place: PLACE,
      read: (target, at) => handle.read(target, { at }),
      write: (source, at) => handle.write(source, { at }),
      remove,
    };
  } catch (error) {
    await remove();
    throw error;
  }
}

/** An encrypted store on the origin private file system. It works in a dedicated worker of a secure context. */
export async function openOpfsStore(shape: StoreShape): Promise<ColumnStore> {
  checkShape(shape);
  const requiredBytes = storeFileBytes(shape);
  await sweepOpfsStores();
  try {
    if (!globalThis.navigator?.storage?.getDirectory || !navigator.locks) {
      throw new Error('there is no origin private file system here; it needs https or localhost');
    }
    return await openEncryptedStore(shape, await createScratchFile(requiredBytes));
  } catch (cause) {
    throw storageError(PLACE, requiredBytes, cause);
  }
}

/** True once the file is gone. */
function removeUnlessLocked(root: FileSystemDirectoryHandle, name: string): Promise<boolean> {
  return navigator.locks.request(name, { ifAvailable: true }, async (lock) => {
    if (!lock) return false;
    try {
      await root.removeEntry(name);
      return true;
    } catch (error) {
      return (error as DOMException).name === 'NotFoundError';
    }
  });
}

/**
 * Deletes the stores whose worker or page has ended, from a page or a worker. A browser can take seconds to free what a
 * terminated worker held, so stores in use are tried again for `patienceMilliseconds`. It never rejects: what stays is
 * tried again the next time.
 */
export async function sweepOpfsStores(patienceMilliseconds: number = 0): Promise<void> {
  const deadline = performance.now() + patienceMilliseconds;
  try {
    const root = await navigator.storage.getDirectory();
    const names: string[] = [];
    for await (const name of root.keys()) if (FILE_NAME.test(name)) names.push(name);
    await Promise.all(
      names.map(async (name) => {
        while (!(await removeUnlessLocked(root, name)) && performance.now() < deadline) {
          await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
        }
      }),
    );
  } catch {
    // Storage that cannot be read holds no store of ours that could be deleted.
  }
}
