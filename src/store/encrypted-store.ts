import { pauser } from '../steps.js';
import { ShelfStore, storeClosed, type ColumnStore, type Shelf, type StoreShape } from './column-store.js';
import { discard } from './discard.js';
import { valuesInFlight, slotBytes, storeFileBytes, TAG_BYTES } from './footprint.js';
import { ResourcePool } from './resource-pool.js';
import { moveAll, type ScratchFile } from './scratch-file.js';
import { storageAltered, storageError, storageFull } from './storage-errors.js';

function bytesOf(words: BigUint64Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(words.buffer as ArrayBuffer, words.byteOffset, words.byteLength);
}

/**
 * Each entry has a slot of its own in the file. The nonce is the number of the write, which never repeats under one key.
 * It stays in memory, so an older value of the same slot is refused like any other change.
 */
class EncryptedShelf implements Shelf {
  /** Where the furthest write into the file has ended. */
  peakBytes = 0;
  readonly #shape: StoreShape;
  readonly #file: ScratchFile;
  readonly #key: CryptoKey;
  readonly #buffers: ResourcePool<Uint8Array<ArrayBuffer>>;
  readonly #nonces: Float64Array;
  /** Chromium decrypts within the task that asks, so a run of reads would be one long task. */
  readonly #pauseIfDue = pauser();
  #writes = 0;
  #closed = false;

  constructor(shape: StoreShape, file: ScratchFile, key: CryptoKey) {
    this.#shape = shape;
    this.#file = file;
    this.#key = key;
    this.#buffers = new ResourcePool(
      Array.from({ length: valuesInFlight(shape) }, () => new Uint8Array(slotBytes(shape))),
    );
    this.#nonces = new Float64Array(shape.entries);
  }

  read(index: number, target: BigUint64Array): Promise<void> {
    return this.#buffers.run(index, async (buffer) => {
      await this.#pauseIfDue();
      if (this.#closed) throw storeClosed();
      const sealed = buffer.subarray(0, target.byteLength + TAG_BYTES);
      if (!(await this.#transfer('read', index, sealed))) throw storageAltered(this.#file.place, index);
      const plain = await crypto.subtle.decrypt(this.#cipher(index), this.#key, sealed).catch(() => {
        throw storageAltered(this.#file.place, index);
      });
      const bytes = new Uint8Array(plain);
      bytesOf(target).set(bytes);
      bytes.fill(0);
      discard(plain);
    });
  }

  write(index: number, words: BigUint64Array): Promise<void> {
    return this.#buffers.run(index, async () => {
      if (this.#closed) throw storeClosed();
      this.#nonces[index] = ++this.#writes;
      const sealed = await crypto.subtle.encrypt(this.#cipher(index), this.#key, bytesOf(words));
      const written = await this.#transfer('write', index, new Uint8Array(sealed));
      discard(sealed);
      if (!written) throw storageFull(this.#file.place, storeFileBytes(this.#shape));
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#buffers.drain();
    await this.#file.remove();
  }

  #cipher(index: number): AesGcmParams {
    const nonce = this.#nonces[index];
    return {
      name: 'AES-GCM',
      iv: Uint32Array.of(nonce % 2 ** 32, Math.floor(nonce / 2 ** 32), 0),
      additionalData: Uint32Array.of(index),
    };
  }

  async #transfer(direction: 'read' | 'write', index: number, bytes: Uint8Array): Promise<boolean> {
    const position = index * slotBytes(this.#shape);
    try {
      const whole = await moveAll(this.#file, direction, bytes, position);
      if (whole && direction === 'write') this.peakBytes = Math.max(this.peakBytes, position + bytes.length);
      return whole;
    } catch (cause) {
      throw storageError(this.#file.place, storeFileBytes(this.#shape), cause);
    }
  }
}

/** A store in `file`, under an AES-GCM key that cannot be exported and that only this store holds. It owns the file. */
export async function openEncryptedStore(shape: StoreShape, file: ScratchFile): Promise<ColumnStore> {
  try {
    const key = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt']);
    return new ShelfStore(shape, new EncryptedShelf(shape, file, key));
  } catch (cause) {
    await file.remove();
    throw storageError(file.place, storeFileBytes(shape), cause);
  }
}
