import { wrap, type Remote } from 'comlink';
import type { StoreCalls } from './store-worker.js';

export { databaseNames } from '../../src/store/database-file.js';
export { sweepBrowserStores } from '../../src/store/browser-store.js';

const workers = new Map<string, { worker: Worker; calls: Remote<StoreCalls> }>();

/** Makes a call in the worker of this name, which starts on first use. */
export function call(name: string, method: keyof StoreCalls, argument?: unknown) {
  if (!workers.has(name)) {
    const worker = new Worker('/e2e/pages/store-worker.ts', { type: 'module' });
    workers.set(name, { worker, calls: wrap<StoreCalls>(worker) });
  }
  return workers.get(name)!.calls[method](argument as never);
}

export function terminate(name: string) {
  workers.get(name)!.worker.terminate();
}

export async function createFile(name: string) {
  await (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
}

export async function fileNames() {
  const names: string[] = [];
  for await (const name of (await navigator.storage.getDirectory()).keys()) names.push(name);
  return names.sort();
}

export async function fileBytes(name: string) {
  const handle = await (await navigator.storage.getDirectory()).getFileHandle(name);
  return new Uint8Array(await (await handle.getFile()).arrayBuffer());
}

export async function createDatabase(name: string) {
  await new Promise((resolve) => (indexedDB.open(name).onsuccess = resolve));
}
