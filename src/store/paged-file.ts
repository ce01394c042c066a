import type { StoreShape } from './column-store.js';
import { slotBytes, storeFileBytes } from './footprint.js';
import { moveAll, type ScratchFile } from './scratch-file.js';
import { storageFull } from './storage-errors.js';

const PAGE_BYTES = 2 ** 17;

/** They come out of the room that a plan leaves for the orchestrator's thread. */
const HELD_PAGES = 16;

/** With fewer, a page saves too few calls to pay for the bytes that nobody asked for. */
const LEAST_SLOTS_IN_PAGE = 8;

interface Page {
  readonly bytes: Uint8Array;
  changed: boolean;
}

/** A call moves bytes of one page only. */
class PagedFile implements ScratchFile {
  readonly place: string;
  readonly #file: ScratchFile;
  readonly #fileBytes: number;
  readonly #pageBytes: number;
  /** By position, the least recently used first. */
  readonly #held = new Map<number, Page>();
  readonly #saved = new Set<number>();
  /** Calls take turns, so that no page is used while it is replaced. Once one has failed, so does every later one. */
  #turn: Promise<number> = Promise.resolve(0);

  constructor(file: ScratchFile, fileBytes: number, pageBytes: number) {
    this.place = file.place;
    this.#file = file;
    this.#fileBytes = fileBytes;
    this.#pageBytes = pageBytes;
  }

  read(target: Uint8Array, position: number): Promise<number> {
    return this.#withBytes(position, target.length, (bytes) => target.set(bytes));
  }

  write(source: Uint8Array, position: number): Promise<number> {
    return this.#withBytes(position, source.length, (bytes, page) => {
      bytes.set(source.subarray(0, bytes.length));
      page.changed = true;
    });
  }

  remove(): Promise<void> {
    this.#held.clear();
    return this.#file.remove();
  }

  #withBytes(position: number, length: number, use: (bytes: Uint8Array, page: Page) => void): Promise<number> {
    const offset = position % this.#pageBytes;
    const start = position - offset;
    return (this.#turn = this.#turn.then(async () => {
      const page = this.#held.get(start) ?? (await this.#load(start));
      this.#held.delete(start);
      this.#held.set(start, page);
      const bytes = page.bytes.subarray(offset, offset + length);
      use(bytes, page);
      return bytes.length;
    }));
  }

  async #load(start: number): Promise<Page> {
    const buffer = this.#held.size < HELD_PAGES ? new ArrayBuffer(this.#pageBytes) : await this.#dropOldest();
    const bytes = new Uint8Array(buffer, 0, Math.min(this.#pageBytes, this.#fileBytes - start));
    // The cipher refuses the entries of a page that has gone missing.
    if (!this.#saved.has(start) || !(await moveAll(this.#file, 'read', bytes, start))) bytes.fill(0);
    return { bytes, changed: false };
  }

  /** Gives its buffer. */
  async #dropOldest(): Promise<ArrayBufferLike> {
    const [[start, { bytes, changed }]] = this.#held;
    this.#held.delete(start);
    if (changed) {
      if (!(await moveAll(this.#file, 'write', bytes, start))) throw storageFull(this.place, this.#fileBytes);
      this.#saved.add(start);
    }
    return bytes.buffer;
  }
}

/** For a file whose every call is dear: short entries reach it in pages, of which the last used stay in memory. */
export function inPages(file: ScratchFile, shape: StoreShape): ScratchFile {
  const slots = Math.floor(PAGE_BYTES / slotBytes(shape));
  return slots < LEAST_SLOTS_IN_PAGE ? file : new PagedFile(file, storeFileBytes(shape), slots * slotBytes(shape));
}
