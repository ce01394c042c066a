import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { extension, hashVarlen, Polynomial } from '../../src/entries/math.js';
import { createMainTable, type MasterTable, type TableOptions, type TritonError } from '../../src/entries/tables.js';
import { someXFelts } from '../air/support.js';
import { anyXFelt, refusal } from '../math/support.js';
import { baseTableWords, columnsOf, executionOf } from '../vm/support.js';
import { tableCases } from './base-table-cases.js';
import { fingerprints, FIXTURE_CASES, ourResults, SEED } from './master-answers.js';

const JOB = executionOf('read_io 1 divine 1 mul write_io 1 halt', [6n], { individualTokens: [7n] });
const OPTIONS = { securityLevel: 8, insecureSeed: SEED };
const AMPLE = '1GiB';

function leastBudget(options: TableOptions) {
  return createMainTable(JOB, { ...options, memoryBudget: 1 }).then(
    () => expect.unreachable(),
    (error: TritonError) => error.details.requiredBytes as number,
  );
}

describe("the tables are those of the crate's proof", () => {
  const fixture = JSON.parse(readFileSync(new URL('../fixtures/master-tables.json', import.meta.url), 'utf8'));
  const executions = new Map(tableCases().map(({ name, execution }) => [name, execution]));
  test.each(FIXTURE_CASES)('$name', async ({ name, ...security }) => {
    const expected = fixture.cases[name];
    const results = await ourResults(executions.get(name)!, { ...security, memoryBudget: AMPLE }, expected);
    expect(fingerprints(results)).toEqual(expected.fingerprints);
  });
});

describe.each([
  { caches: true, log2ExpansionFactor: 1 },
  { caches: true, log2ExpansionFactor: 3 },
  { caches: false, log2ExpansionFactor: 2 },
])('with caching $caches and an expansion factor of 2^$log2ExpansionFactor', ({ caches, log2ExpansionFactor }) => {
  const tables: Record<string, MasterTable<unknown>> = {};
  beforeAll(async () => {
    const options = { ...OPTIONS, log2ExpansionFactor };
    const main = await createMainTable(JOB, { ...options, memoryBudget: caches ? AMPLE : await leastBudget(options) });
    Object.assign(tables, { main, aux: await main.extend(someXFelts(63, 1)) });
  });

  describe.each(['main', 'aux'])('the %s table', (name) => {
    test('holds each column as its interpolant plus a multiple of the zerofier', async () => {
      const table = tables[name];
      const { field, domains } = table;
      const trace = await table.traceColumns();
      expect([table.cachesExtension, trace.length]).toEqual([caches, table.width]);
      for (const column of [0, 22, table.width - 1]) {
        expect(await table.traceColumn(table.columnNames[column])).toEqual(trace[column]);
        const randomizer = table.randomizer(column);
        const isBatch = table.columnNames[column] === 'randomizer';
        expect(randomizer.degree + 1).toBe(isBatch ? domains.trace.length : Math.floor(8 / log2ExpansionFactor) + 25);
        const mask = randomizer.shift(domains.trace.length).subtract(randomizer);
        const expected = Polynomial.interpolateOnCoset(field, domains.trace, trace[column]).add(mask);
        expect(table.randomizedInterpolant(column).toWords()).toEqual(expected.toWords());
        for (const domain of ['fri', 'quotient'] as const) {
          const values = field.pack(expected.evaluateOnCoset(domains[domain]));
          expect((await table.extendedColumn(column, domain)).join()).toBe(values.join());
        }
      }
    });

    test('reveals and hashes the rows of its extended columns', async () => {
      const table = tables[name];
      const { words } = table.field;
      const indices = [table.domains.fri.length - 1, 0, 77, 77];
      const rows = indices.map((): bigint[] => []);
      for await (const column of table.extendedColumns()) {
        indices.forEach((index, at) => rows[at].push(...column.subarray(words * index, words * (index + 1))));
      }
      expect((await table.revealRows(indices)).map((row) => row.flat())).toEqual(rows);
      expect(await table.revealRows([])).toEqual([]);
      const hashes = await table.rowHashes();
      expect(indices.map((index) => [...hashes.subarray(5 * index, 5 * index + 5)])).toEqual(
        rows.map((row) => hashVarlen(row)),
      );
    });

    test('has a weighted sum that is the same sum of its row at any point', async () => {
      const table = tables[name];
      const weights = someXFelts(table.width, 2);
      const sum = await table.weightedSum(weights);
      const property = fc.asyncProperty(anyXFelt, async (point) => {
        const row = await table.outOfDomainRow(point);
        expect(row.at(-1)).toEqual(
          table
            .randomizedInterpolant(table.width - 1)
            .lift()
            .evaluate(point),
        );
        const terms = row.map((value, column) => extension.mul(value, weights[column]));
        expect(sum.evaluate(point)).toEqual(terms.reduce((a, b) => extension.add(a, b)));
      });
      await fc.assert(property, { seed: 3, numRuns: 3, examples: [[[1n, 0n, 0n]]] });
    });
  });
});

test("the main table starts with the VM's columns, and knows its claim", async () => {
  const main = await createMainTable(JOB);
  expect(main).toMatchObject({ claim: { input: [6n], output: [42n] }, log2PaddedHeight: 8, width: 379 });
  expect(Object.values(main.domains).map(({ length, offset }) => [length, offset])).toEqual([
    [512, 1n],
    [1024, 1n],
    [4096, 7n],
    [4096, 7n],
  ]);
  expect((await main.traceColumns()).slice(0, 149).join()).toBe(columnsOf(baseTableWords(JOB, 512)).join());
});

test('without a seed, each table and each column has its own randomizers', async () => {
  const tables = [await createMainTable(JOB), await createMainTable(JOB)];
  const randomizers = tables.flatMap((table) => [0, 1].map((column) => table.randomizer(column).coefficient(0)));
  expect(new Set(randomizers).size).toBe(4);
});

test('a wiped table refuses calls, also those under way, and leaves its aux table whole', async () => {
  const main = await createMainTable(JOB, { ...OPTIONS, memoryBudget: AMPLE });
  const aux = await main.extend(someXFelts(59, 1));
  const before = aux.randomizedInterpolant(5).toWords();
  const pending = [main.rowHashes(), main.outOfDomainRow(5)];
  main.wipe();
  const calls = [...pending, main.extend(aux.challenges), main.extendedColumn(0), main.revealRows([])];
  const closed = { status: 'rejected', reason: refusal(/wiped/, 'CLOSED') };
  expect(await Promise.allSettled(calls)).toEqual(calls.map(() => closed));
  expect(() => main.randomizer(0)).toThrow(closed.reason);
  expect(aux.randomizedInterpolant(5).toWords()).toEqual(before);
});

test('a call that would pass the budget is refused by the ledger, and the backend goes on', async () => {
  const memoryBudget = await leastBudget(OPTIONS);
  const main = await createMainTable(JOB, { ...OPTIONS, memoryBudget });
  const cached = await createMainTable(JOB, { ...OPTIONS, memoryBudget: 4 * memoryBudget });
  await cached.extendedColumn(0);
  const { charge } = MemoryLedger.prototype;
  // As if each allocation were far larger than the plan has it.
  const inflated = vi.spyOn(MemoryLedger.prototype, 'charge').mockImplementation(function (
    this: MemoryLedger,
    bytes,
    label,
  ) {
    charge.call(this, 4 * memoryBudget, label);
    this.release(4 * memoryBudget - bytes);
  });
  onTestFinished(() => inflated.mockRestore());
  for (const call of [
    () => createMainTable(JOB, { ...OPTIONS, memoryBudget }),
    () => main.extend(someXFelts(63, 1)),
    () => main.traceColumn(0),
    () => main.rowHashes(),
    () => cached.rowHashes(),
  ]) {
    await expect(call()).rejects.toEqual(refusal(/above the budget/, 'BUDGET_TOO_SMALL'));
  }
  inflated.mockRestore();
  expect(cached.cachesExtension).toBe(true);
  expect((await main.rowHashes()).join()).toBe((await cached.rowHashes()).join());
});

test('the least budget reveals many rows in several turns, and in their order', async () => {
  const memoryBudget = await leastBudget(OPTIONS);
  const main = await createMainTable(JOB, { ...OPTIONS, memoryBudget });
  const indices = Array.from({ length: Math.ceil(memoryBudget / 4 / (8 * main.width)) }, (_, at) => at % 7);
  const [rows, seven] = [await main.revealRows(indices), await main.revealRows(indices.slice(0, 7))];
  expect(rows.map((row) => row.at(-1))).toEqual(indices.map((index) => seven[index].at(-1)));
});

test('bad jobs, options and arguments are refused', async () => {
  const main = await createMainTable(JOB, OPTIONS);
  const tooSmall = (await leastBudget(OPTIONS)) - 1;
  const refusals: [() => Promise<unknown>, RegExp, string?][] = [
    [() => createMainTable({ program: 'pop 1 halt' }), /./, 'VM_CRASH'],
    [() => createMainTable({ ...JOB, claim: { ...main.claim, output: [41n] } }), /output/, 'CLAIM_MISMATCH'],
    [() => createMainTable(JOB, { limits: { maxCycles: 2 } }), /maxCycles/, 'LIMIT_EXCEEDED'],
    [() => createMainTable(JOB, { ...OPTIONS, memoryBudget: tooSmall }), /MiB would be enough/, 'BUDGET_TOO_SMALL'],
    [() => createMainTable(JOB, { memoryBuget: 1 } as never), /did you mean memoryBudget/],
    [() => createMainTable(JOB, { insecureSeed: new Uint8Array(31) }), /^insecureSeed: /],
    [() => main.traceColumn(379), /^column: expected a whole number below 379/],
    [() => main.extendedColumn(0, 'trace' as never), /^domain: /],
    [() => main.revealRows([0, 2048]), /^indices\[1\]: expected a whole number below 2048/],
    [() => main.weightedSum([1, 2]), /^weights: expected one for each of the 379 columns, got 2/],
    [() => main.outOfDomainRow([1, 2] as never), /^point: /],
    [() => main.extend(someXFelts(60, 1)), /^challenges: expected 59 or 63, got 60/],
  ];
  for (const [action, message, code] of refusals) await expect(action()).rejects.toEqual(refusal(message, code));
});
