// The fixture holds hashes of the crate's tables. Remake it with: npx tsx tools/differential/vm.ts --write-fixture
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { BASE_COLUMNS } from '../../src/air/layout.js';
import { bezoutBytes, bezoutCoefficients } from '../../src/math/bezout.js';
import { P } from '../../src/math/field.js';
import { halvesOf } from '../../src/math/packed/words.js';
import { complete } from '../../src/steps.js';
import { createBaseTable } from '../../src/tables/base-table.js';
import { splitMontgomery } from '../../src/vm/cascade-lookups.js';
import { measure } from '../../src/vm/measure.js';
import { trace } from '../../src/vm/trace.js';
import { hostMemoryBytes, wipeHostMemory } from '../../src/runtime/host.js';
import { baseTableWords, columnsOf, errorOf, executionOf, sha256 } from '../vm/support.js';
import { tableCases } from './base-table-cases.js';

const fixture = JSON.parse(readFileSync(new URL('../fixtures/base-tables.json', import.meta.url), 'utf8'));

/** Uses every table, and has a secret of many distinct words in each that can hold one. */
function workload(turns: number) {
  const source = `sponge_init divine 1 dup 0 write_mem 1 addi -1 push ${turns} swap 1 push 0 swap 1 dup 0 dup 0 dup 0 dup 0 call loop halt
    loop: sponge_absorb_mem sponge_squeeze hash dup 0 write_mem 5 split and pop 1
      pick 5 addi 1 place 5 recurse_or_return`;
  return executionOf(source, [], { individualTokens: [0x0123_4567_89ab_cdefn] });
}

describe('the base table', () => {
  it.each(tableCases())("is the crate's for $name", ({ name, execution, rows }) => {
    const length = rows ?? 2 ** measure(execution).log2PaddedHeight;
    expect({ rows: length, sha256: sha256(baseTableWords(execution, length)) }).toEqual(fixture[name]);
  });

  it('gives the same rows in any block and any order, and writes nothing beyond the block', () => {
    const execution = workload(30);
    const measurement = measure(execution);
    const rows = 2 ** measurement.log2PaddedHeight;
    const whole = columnsOf(baseTableWords(execution, rows));
    const table = complete(createBaseTable(complete(trace(execution, measurement)), rows));
    const start = fc.oneof(fc.nat(1000), fc.nat(rows));
    const property = fc.property(start, fc.nat(600), (first, wanted) => {
      const count = Math.min(wanted, rows - first);
      const actual = new BigUint64Array(BASE_COLUMNS * (count + 1)).fill(7n);
      const expected = actual.slice();
      table.fill(first, count, columnsOf(actual));
      columnsOf(expected).forEach((column, index) => column.set(whole[index].subarray(first, first + count)));
      expect(sha256(actual)).toBe(sha256(expected));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('refuses too few rows, a block outside it, and use after wiping', () => {
    const execution = executionOf('halt');
    const recorded = complete(trace(execution, measure(execution)));
    expect(errorOf(() => complete(createBaseTable(recorded, 128))).message).toBe('rows: expected 256 or more, got 128');
    const table = complete(createBaseTable(recorded, 256));
    const columns = columnsOf(new BigUint64Array(BASE_COLUMNS * 2));
    expect(errorOf(() => table.fill(255, 2, columns)).message).toContain('block');
    expect(errorOf(() => table.fill(0, 3, columns)).message).toContain('columns');
    table.wipe();
    expect(errorOf(() => table.fill(0, 2, columns)).code).toBe('CLOSED');
  });

  it('splits the Montgomery form of edge values', () => {
    const limbs = new Uint16Array(4);
    for (const word of [0n, 1n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 33n, 2n ** 32n + 1n, 2n ** 63n, P - 2n, P - 1n]) {
      splitMontgomery(halvesOf(BigUint64Array.of(word)), 0, limbs);
      expect(new BigUint64Array(limbs.buffer)[0]).toBe((word << 64n) % P);
    }
  });
});

describe("the base table's memory", () => {
  afterEach(() => vi.unstubAllGlobals());

  /** Collects the buffer of every typed array that is made from now on, by a constructor or by `slice` and `map`. */
  function watchAllocations() {
    const buffers = new Set<ArrayBufferLike>();
    for (const Original of [Uint8Array, Uint16Array, Uint32Array, BigUint64Array] as (new (
      ...args: unknown[]
    ) => ArrayBufferView)[]) {
      class Watched extends Original {
        constructor(...args: unknown[]) {
          super(...args);
          if (!(args[0] instanceof ArrayBuffer)) buffers.add(this.buffer);
        }
      }
      vi.stubGlobal(Original.name, Watched);
    }
    return buffers;
  }

  function bytesAllocatedBy(action: () => unknown) {
    const buffers = watchAllocations();
    action();
    vi.unstubAllGlobals();
    return [...buffers].reduce((sum, { byteLength }) => sum + byteLength, 0);
  }

  function fillAll(
    execution: ReturnType<typeof workload>,
    measurement: ReturnType<typeof measure>,
    columns: BigUint64Array[],
  ) {
    const table = complete(createBaseTable(complete(trace(execution, measurement)), 2 ** measurement.log2PaddedHeight));
    for (let row = 0; row < table.rows; row += 256) table.fill(row, 256, columns);
    return table;
  }

  it.each([
    ['every table', workload(150)],
    ['a deep stack and deep calls', executionOf('push 12000 call f halt f: addi -1 dup 0 dup 0 skiz call f return')],
  ])('stays within traceBytes with %s', (_, execution) => {
    const measurement = measure(execution);
    const columns = columnsOf(new BigUint64Array(BASE_COLUMNS * 256));
    const { ramCells } = measurement.sizes;
    const roots = BigUint64Array.from({ length: ramCells }, (_, index) => BigInt(index));
    // Bézout's scratch comes and goes, and has a bound of its own. All else counts as if it were never collected.
    const scratch = bytesAllocatedBy(() => complete(bezoutCoefficients(roots)));
    wipeHostMemory();
    const allocated = bytesAllocatedBy(() => fillAll(execution, measurement, columns));
    const peak = allocated - scratch + bezoutBytes(ramCells) + hostMemoryBytes();
    expect(peak).toBeLessThanOrEqual(measurement.traceBytes);
    expect(peak).toBeGreaterThan(measurement.traceBytes / 2);
  });

  it('holds nothing that depends on the secret after wiping', () => {
    const remains = [0x0123_4567_89ab_cdefn, 0x0fed_cba9_8765_4321n].map((token) => {
      const execution = { ...workload(20), nonDeterminism: { individualTokens: [token], digests: [], ram: new Map() } };
      const columns = columnsOf(new BigUint64Array(BASE_COLUMNS * 256));
      const buffers = watchAllocations();
      fillAll(execution, measure(execution), columns).wipe();
      vi.unstubAllGlobals();
      return [...buffers]
        .map((buffer) => Buffer.from(buffer))
        .filter((bytes) => bytes.some((byte) => byte !== 0))
        .map((bytes) => bytes.toString('hex'));
    });
    expect(new Set(remains[0])).toEqual(new Set(remains[1]));
    expect(hostMemoryBytes()).toBe(0);
  });
});
