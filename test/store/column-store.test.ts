import { describe, expect, it } from 'vitest';
import { openFileStore } from '../../src/store/file-store.js';
import { openMemoryStore } from '../../src/store/memory-store.js';
import { refusal, someWords } from '../math/support.js';

describe.each([
  { form: 'in memory', open: openMemoryStore },
  { form: 'on a file', open: openFileStore },
])('a column store $form', ({ open }) => {
  const shape = { entries: 100, entryWords: 64 };

  it('returns each value at its own length, and keeps no hold on the arrays', async () => {
    const store = await open(shape);
    for (const length of [64, 3, 0, 10]) {
      const value = someWords(length + 1, length).subarray(1);
      await store.set(99, value);
      const expected = value.slice();
      value.fill(0n);
      (await store.get(99)).fill(0n);
      expect(await store.get(99)).toEqual(expected);
    }
    const into = new BigUint64Array(12).fill(5n);
    const value = await store.get(99, into);
    expect([value.buffer === into.buffer, value.length, into[10]]).toEqual([true, 10, 5n]);
    await store.close();
  });

  it('gives many values with their indices, in the order asked for', async () => {
    const store = await open(shape);
    const entries = Array.from({ length: 100 }, (_, index) => ({ index, value: someWords(64, index) }));
    await store.setMany(entries);
    const indices = [99, 0, 42, 42, 7];
    expect(await store.getMany(indices)).toEqual(indices.map((index) => entries[index]));
    await store.close();
  });

  it('takes overlapping calls on one index in order', async () => {
    const store = await open(shape);
    const values = Array.from({ length: 60 }, (_, turn) => someWords(64 - turn, turn));
    const reads = values.map((value, turn) => Promise.all([store.set(turn % 3, value), store.get(turn % 3)]));
    expect((await Promise.all(reads)).map(([, value]) => value)).toEqual(values);
    await store.close();
  });

  it('refuses a bad call whole', async () => {
    const store = await open(shape);
    const [old, value] = [someWords(4, 1), someWords(4, 2)];
    await store.set(0, old);
    await expect(
      store.setMany([
        { index: 0, value },
        { index: 100, value },
      ]),
    ).rejects.toEqual(refusal(/below 100, got 100/));
    await expect(store.set(0, someWords(65))).rejects.toEqual(refusal(/at most 64 words, got 65/));
    await expect(store.get(0, new BigUint64Array(3))).rejects.toEqual(refusal(/room for 4 words/));
    await expect(store.getMany([0, 1])).rejects.toEqual(refusal(/entry 1 has not been set/));
    await expect(open({ entries: -1, entryWords: 1 })).rejects.toEqual(refusal(/^entries: /));
    expect(await store.get(0)).toEqual(old);
    await store.close();
  });

  it('settles every call when it is closed, and takes no more', async () => {
    const store = await open(shape);
    const calls = Promise.allSettled(Array.from({ length: 100 }, (_, index) => store.set(index, someWords(64))));
    await Promise.all([store.close(), store.close()]);
    expect((await calls).filter((call) => call.status === 'rejected' && call.reason.code !== 'CLOSED')).toEqual([]);
    await expect(store.get(0)).rejects.toEqual(refusal(/closed/, 'CLOSED'));
  });
});
