import { expect, test } from 'vitest';
import { discard } from '../../src/store/discard.js';

test('a discarded buffer is detached at once', () => {
  const buffers = [new ArrayBuffer(64), new ArrayBuffer(2 ** 16)];
  buffers.forEach(discard);
  expect(buffers.map(({ byteLength }) => byteLength)).toEqual([0, 0]);
});
