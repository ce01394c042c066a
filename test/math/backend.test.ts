import { describe, expect, it } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { base, Domain, hashVarlen, openBackend, P, Polynomial } from '../../src/entries/math.js';
import { extendColumns, hashRowsOf } from '../../src/toolbox/math/columns.js';
import { refusal, someWords } from './support.js';

const someColumns = (count: number, rows: number) =>
  Array.from({ length: count }, (_, index) => someWords(rows, index));

const digestsOf = (columns: BigUint64Array[]) =>
  base.pack(Array.from(columns[0], (_, row) => hashVarlen(columns.map((column) => column[row]))).flat());

describe('a backend', () => {
  const [small, large] = [new Domain(16, 3), new Domain(64, 7)];

  it('transforms and hashes columns as the functions for one do', async () => {
    const backend = await openBackend('wasm');
    const columns = someColumns(3, 16);
    const each = (apply) => columns.map((column) => base.pack(apply(column)));
    const results = await Promise.all([
      backend.ntt(columns),
      backend.ntt(columns, large),
      backend.inverseNtt(columns, small),
      backend.lde(columns, large),
      backend.lde(columns, large, small),
      backend.hashRows(columns),
      backend.close(),
    ]);
    expect(results.slice(0, -1)).toEqual([
      each((column) => Polynomial.from(base, column).evaluateOnCoset(new Domain(16))),
      each((column) => Polynomial.from(base, column).evaluateOnCoset(large)),
      each((column) => Polynomial.interpolateOnCoset(base, small, column).coefficients()),
      each((column) => new Domain(16).extend(base, column, large)),
      each((column) => small.extend(base, column, large)),
      digestsOf(columns),
    ]);
    expect(columns).toEqual(someColumns(3, 16));
    await expect(backend.ntt(columns)).rejects.toEqual(refusal(/closed/, 'CLOSED'));
  });

  it.each([1, 40, 41, 80, 93])('passes %i columns through small buffers in pieces', async (count) => {
    const device = Object.assign(openLocalWasmDevice(new MemoryLedger()), { maxBufferWords: 200 });
    const columns = someColumns(count, 16);
    expect(await hashRowsOf(device, columns)).toEqual(digestsOf(columns));
    const expected = columns.map((column) => base.pack(small.extend(base, column, large)));
    expect(await extendColumns(device, columns, large, small)).toEqual(expected);
    await expect(extendColumns(device, columns, new Domain(256))).rejects.toEqual(
      refusal(/256 words/, 'LIMIT_EXCEEDED'),
    );
  });

  it('says what is wrong with an argument, and stays usable', async () => {
    await expect(openBackend('cuda')).rejects.toEqual(refusal(/^backend: .*got "cuda"/));
    const backend = await openBackend('wasm');
    await expect(backend.ntt([])).rejects.toEqual(refusal(/^columns: /));
    await expect(backend.ntt([[1n, 2n]])).rejects.toEqual(refusal(/^columns\[0\]: expected a BigUint64Array/));
    await expect(backend.ntt(someColumns(1, 12))).rejects.toEqual(refusal(/power of two.*got 12/));
    await expect(backend.hashRows([someWords(4), someWords(5)])).rejects.toEqual(refusal(/^columns\[1\]: .*got 5/));
    await expect(backend.hashRows([BigUint64Array.of(1n, P)])).rejects.toEqual(refusal(/^columns\[0\]\[1\]: /));
    await expect(backend.inverseNtt(someColumns(1, 8), small)).rejects.toEqual(refusal(/^domain: /));
    expect(await backend.ntt([BigUint64Array.of(3n, 1n)])).toEqual([BigUint64Array.of(4n, 2n)]);
    await backend.close();
  });
});
