import { afterEach, describe, expect, it, vi } from 'vitest';
import { discard } from '../../src/store/discard.js';
import { openEncryptedStore } from '../../src/store/encrypted-store.js';
import { valuesInFlight, slotBytes, storeFileBytes } from '../../src/store/footprint.js';
import { refusal, someWords } from '../math/support.js';

// A buffer that has been discarded cannot be inspected.
vi.mock('../../src/store/discard.js');

const shape = { entries: 200, entryWords: 32 };
const SLOT = slotBytes(shape);

/** A store on a file in memory that moves at most 100 bytes at a time. */
async function openWatched() {
  const disk = Buffer.alloc(storeFileBytes(shape));
  const file = {
    place: 'the test disk',
    read: (target: Uint8Array, at: number) => disk.copy(target, 0, at, at + 100),
    write: (source: Uint8Array, at: number) => Buffer.from(source).copy(disk, at, 0, 100),
    remove: vi.fn(async () => {}),
  };
  const slot = (index: number) => disk.subarray(index * SLOT, (index + 1) * SLOT);
  return { store: await openEncryptedStore(shape, file), file, disk, slot };
}

afterEach(() => vi.restoreAllMocks());

describe('an encrypted store', () => {
  const secret = someWords(32);

  it('writes no word in the clear, and never the same bytes twice', async () => {
    const [first, second] = [await openWatched(), await openWatched()];
    const seen = new Set<string>();
    for (const [{ store, slot, disk }, index] of [
      [first, 0],
      [first, 0],
      [first, 1],
      [second, 0],
    ] as const) {
      await store.set(index, secret);
      seen.add(slot(index).toString('hex', 0, 16));
      expect(secret.some((word) => disk.includes(Buffer.from(BigUint64Array.of(word).buffer)))).toBe(false);
      expect(await store.get(index)).toEqual(secret);
    }
    expect(seen.size).toBe(4);
  });

  it('uses a key that cannot be exported, and zeroes what it has decrypted', async () => {
    const decrypt = vi.spyOn(crypto.subtle, 'decrypt');
    const { store } = await openWatched();
    await store.set(0, secret);
    await store.get(0);
    await expect(crypto.subtle.exportKey('raw', decrypt.mock.calls[0][1])).rejects.toThrow(/not extractable/);
    const plain = await decrypt.mock.results[0].value;
    expect(new BigUint64Array(plain)).toEqual(new BigUint64Array(32));
    expect(vi.mocked(discard).mock.lastCall?.[0]).toBe(plain);
  });

  it('notices a changed bit, a moved entry and an older value', async () => {
    const { store, slot } = await openWatched();
    await store.setMany([0, 1, 2, 3].map((index) => ({ index, value: secret })));
    const older = Buffer.from(slot(2));
    await store.set(2, someWords(32, 1));
    slot(0)[17] ^= 1;
    slot(1).set(slot(3));
    slot(2).set(older);
    for (const index of [0, 1, 2]) {
      const into = new BigUint64Array(32);
      const details = { index, reason: 'altered' };
      await expect(store.get(index, into)).rejects.toMatchObject({ code: 'STORAGE_UNAVAILABLE', details });
      expect(into).toEqual(new BigUint64Array(32));
    }
    expect(await store.get(3)).toEqual(secret);
  });

  it('counts how far into the file it has written', async () => {
    const { store, disk } = await openWatched();
    expect(store.peakBytes).toBe(0);
    disk.fill(0xff);
    for (const index of [7, 2]) await store.set(index, secret.subarray(0, 5));
    expect(store.peakBytes).toBe(7 * SLOT + 5 * 8 + 16);
    expect(new Set(disk.subarray(store.peakBytes))).toEqual(new Set([0xff]));
  });

  it('works on a bounded number of values, however many are waiting', async () => {
    const encrypt = crypto.subtle.encrypt.bind(crypto.subtle);
    let [now, most] = [0, 0];
    vi.spyOn(crypto.subtle, 'encrypt').mockImplementation((...args) => {
      most = Math.max(most, ++now);
      return encrypt(...args).finally(() => now--);
    });
    const { store } = await openWatched();
    await store.setMany(Array.from({ length: 200 }, (_, index) => ({ index, value: secret })));
    expect(most).toBe(valuesInFlight(shape));
  });

  it.each([
    { fault: () => 0, code: 'STORAGE_FULL' },
    { fault: () => raise(Object.assign(new Error('no space'), { code: 'ENOSPC' })), code: 'STORAGE_FULL' },
    { fault: () => raise(new DOMException('quota', 'QuotaExceededError')), code: 'STORAGE_FULL' },
    { fault: () => raise(Object.assign(new Error('i/o error'), { code: 'EIO' })), code: 'STORAGE_UNAVAILABLE' },
  ])('says what would be enough when a write fails with $code', async ({ fault, code }) => {
    const { store, file } = await openWatched();
    file.write = fault;
    await expect(store.set(0, secret)).rejects.toEqual(refusal(/54400 bytes .*would be enough/, code));
    await store.close();
    expect(file.remove).toHaveBeenCalledOnce();
  });
});

function raise(error: Error): never {
  throw error;
}
