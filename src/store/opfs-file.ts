// Scratch files in the origin private file system.
import type { ScratchFile } from './scratch-file.js';
import { SITE_STORAGE, storageFull } from './storage-errors.js';

/** Only dedicated workers have it, so the DOM's types leave it out. */
interface SyncAccessHandle {
  read(target: Uint8Array, options: { at: number }): number;
  write(source: Uint8Array, options: { at: number }): number;
  truncate(bytes: number): void;
  getSize(): number;
  close(): void;
}

type WorkerFileHandle = FileSystemFileHandle & { createSyncAccessHandle?(): Promise<SyncAccessHandle> };

/** Undefined where the browser has no such file system, or no synchronous access to it. */
export async function createOpfsFile(name: string, bytes: number): Promise<ScratchFile | undefined> {
  if (!navigator.storage?.getDirectory) return undefined;
  const root = await navigator.storage.getDirectory();
  let opened: SyncAccessHandle | undefined;
  const remove = async (): Promise<void> => {
    opened?.close();
    await root.removeEntry(name).catch(() => {});
  };
  try {
    const file: WorkerFileHandle = await root.getFileHandle(name, { create: true });
    const handle = (opened = await file.createSyncAccessHandle?.());
    if (!handle) return void (await remove());
    // Claims the quota now, so that a lack of it shows before the work and not in the middle.
    handle.truncate(bytes);
    if (handle.getSize() !== bytes) throw storageFull(SITE_STORAGE, bytes);
    return {
      place: SITE_STORAGE,
      read: (target, at) => handle.read(target, { at }),
      write: (source, at) => handle.write(source, { at }),
      remove,
    };
  } catch (error) {
    await remove();
    // WebKitGTK has the method, and refuses every call of it.
    if ((error as DOMException).name === 'NotSupportedError') return undefined;
    throw error;
  }
}

export async function opfsFileNames(): Promise<string[]> {
  const names: string[] = [];
  for await (const name of (await navigator.storage.getDirectory()).keys()) names.push(name);
  return names;
}

export async function removeOpfsFile(name: string): Promise<void> {
  await (await navigator.storage.getDirectory()).removeEntry(name);
}
