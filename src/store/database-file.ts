// Scratch files as IndexedDB databases: slower than the file system, and with no way to claim their room in advance.
import type { ScratchFile } from './scratch-file.js';
import { SITE_STORAGE } from './storage-errors.js';

/** A record for each write, under its position. */
const RECORDS = 'records';

/** WebKit takes milliseconds for each transaction that writes, however little. */
const BATCH_BYTES = 2 ** 20;

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A lack of quota shows only here, after each request has succeeded. */
function committed(transaction: IDBTransaction): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error);
  });
}

/** A read gives what one write left at that very position, which is all that a store asks for. */
class DatabaseFile implements ScratchFile {
  readonly place = SITE_STORAGE;
  readonly #database: IDBDatabase;
  #gathered = new Map<number, Uint8Array>();
  #gatheredBytes = 0;
  /** The last batch. Once one has failed, so does every later call. */
  #saved: Promise<void> = Promise.resolve();
  #reader: IDBObjectStore | undefined;

  constructor(database: IDBDatabase) {
    this.#database = database;
  }

  async read(target: Uint8Array, position: number): Promise<number> {
    await this.#saved;
    const record: unknown = this.#gathered.get(position) ?? (await resultOf(this.#records().get(position)));
    if (!(record instanceof Uint8Array) || record.length !== target.length) return 0;
    target.set(record);
    return target.length;
  }

  async write(source: Uint8Array, position: number): Promise<number> {
    await this.#saved;
    this.#gathered.set(position, source.slice());
    this.#gatheredBytes += source.length;
    if (this.#gatheredBytes >= BATCH_BYTES) await (this.#saved = this.#saveGathered());
    return source.length;
  }

  async remove(): Promise<void> {
    this.#database.close();
    await removeDatabase(this.#database.name).catch(() => {});
  }

  /** Transactions take effect in the order made, so a later read finds these records. */
  #saveGathered(): Promise<void> {
    const transaction = this.#database.transaction(RECORDS, 'readwrite', { durability: 'relaxed' });
    for (const [position, record] of this.#gathered) transaction.objectStore(RECORDS).put(record, position);
    [this.#gathered, this.#gatheredBytes, this.#reader] = [new Map(), 0, undefined];
    return committed(transaction);
  }

  /** Reads that are asked for together share a transaction. */
  #records(): IDBObjectStore {
    if (!this.#reader) {
      this.#reader = this.#database.transaction(RECORDS).objectStore(RECORDS);
      queueMicrotask(() => (this.#reader = undefined));
    }
    return this.#reader;
  }
}

export async function createDatabaseFile(name: string): Promise<ScratchFile> {
  const opening = indexedDB.open(name);
  opening.onupgradeneeded = () => opening.result.createObjectStore(RECORDS);
  return new DatabaseFile(await resultOf(opening));
}

export async function databaseNames(): Promise<string[]> {
  return (await indexedDB.databases()).map(({ name }) => name ?? '');
}

export async function removeDatabase(name: string): Promise<void> {
  await resultOf(indexedDB.deleteDatabase(name));
}
