import { expose } from 'comlink';
import type { ColumnStore, StoreEntry, StoreShape } from '../../src/store/column-store.js';
import { openBrowserStore } from '../../src/store/browser-store.js';
import type { TritonError } from '../../src/errors.js';

let store: ColumnStore;

/** An error's code and details would not survive the way to the test. */
const orFailure = <T>(call: Promise<T>) =>
  call.catch(({ code, message, details }: TritonError) => ({ code, message, details }));

const calls = {
  open: (shape: StoreShape) => orFailure(openBrowserStore(shape).then((opened) => void (store = opened))),
  setMany: (entries: StoreEntry[]) => orFailure(store.setMany(entries)),
  getMany: (indices: number[]) => orFailure(store.getMany(indices)),
  close: () => store.close(),
  deny() {
    navigator.storage.getDirectory = () => Promise.reject(new DOMException('not for this site', 'SecurityError'));
  },
  /** As WebKitGTK is by default. */
  lackFileSystem() {
    Object.defineProperty(navigator, 'storage', { value: undefined });
  },
  /** As WebKitGTK is with its file system switched on. */
  lackSyncAccess() {
    Object.assign(FileSystemFileHandle.prototype, {
      createSyncAccessHandle: () => Promise.reject(new DOMException('not on this backend', 'NotSupportedError')),
    });
  },
};

export type StoreCalls = typeof calls;

expose(calls);
