import { describe, expect, it } from 'vitest';
import type { StoreShape } from '../../src/store/column-store.js';
import { openEncryptedStore } from '../../src/store/encrypted-store.js';
import { storeFileBytes } from '../../src/store/footprint.js';
import { inPages } from '../../src/store/paged-file.js';

/** Pages of 15 slots: 21 of them, where 16 are held, and the last one short. */
const SHAPE = { entries: 307, entryWords: 1024 };
const INDICES = [...Array(SHAPE.entries).keys()];

const entryAt = (index: number, round = 0) => ({
  index,
  value: new BigUint64Array(SHAPE.entryWords - (index % 3)).fill(BigInt(1000 * round + index)),
});

function fileInMemory(shape: StoreShape) {
  const file = {
    place: 'the test',
    bytes: new Uint8Array(storeFileBytes(shape)),
    calls: 0,
    full: false,
    async read(target: Uint8Array, position: number) {
      file.calls++;
      target.set(file.bytes.subarray(position, position + target.length));
      return target.length;
    },
    async write(source: Uint8Array, position: number) {
      file.calls++;
      file.bytes.set(source, position);
      return file.full ? 0 : source.length;
    },
    async remove() {},
  };
  return file;
}

async function filledStore() {
  const file = fileInMemory(SHAPE);
  const store = await openEncryptedStore(SHAPE, inPages(file, SHAPE));
  await store.setMany(INDICES.map((index) => entryAt(index)));
  return { file, store };
}

describe('a file in pages', () => {
  it('gives back what was last written, in any order', async () => {
    const { store } = await filledStore();
    const scattered = INDICES.map((index) => (47 * index) % SHAPE.entries);
    await store.setMany(scattered.filter((index) => index % 2).map((index) => entryAt(index, 1)));
    const wrong = (await store.getMany(scattered)).filter(
      ({ index, value }) => !Buffer.from(value.buffer).equals(Buffer.from(entryAt(index, index % 2).value.buffer)),
    );
    expect(wrong.map(({ index }) => index)).toEqual([]);
  });

  it('makes far fewer calls than there are entries', async () => {
    const { file, store } = await filledStore();
    await store.getMany(INDICES);
    expect(file.calls).toBeLessThan(SHAPE.entries / 4);
  });

  it('hides neither a changed file nor a full one', async () => {
    const changed = await filledStore();
    changed.file.bytes[5] ^= 1;
    await expect(changed.store.get(0)).rejects.toMatchObject({ details: { reason: 'altered' } });

    const { file, store } = await filledStore();
    file.full = true;
    await expect(store.get(0)).rejects.toMatchObject({ code: 'STORAGE_FULL' });
  });

  it('is not used for long entries', () => {
    const shape = { entries: 2, entryWords: 2 ** 11 };
    const file = fileInMemory(shape);
    expect(inPages(file, shape)).toBe(file);
  });
});
