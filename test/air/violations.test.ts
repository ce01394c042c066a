import { beforeAll, describe, expect, test } from 'vitest';
import { Circuit, findViolations, tritonConstraints, tritonNames } from '../../src/entries/air.js';
import { createMainTable, type Job } from '../../src/entries/tables.js';
import { base } from '../../src/math/field.js';
import { refusal } from '../math/support.js';
import { tableCases } from '../tables/base-table-cases.js';
import { someXFelts } from './support.js';

async function traceOf(job: Job) {
  const main = await createMainTable(job, { securityLevel: 8 });
  const aux = await main.extend(someXFelts(59, 1));
  return { main: await main.traceColumns(), aux: await aux.traceColumns(), challenges: aux.challenges };
}

// Given the main table, the constraints leave one value for each cell of the 90 aux columns.
describe('an honest trace breaks no constraint', () => {
  const cases = tableCases().filter(({ name }) =>
    /^(every instruction|one cycle|RAM addresses|halting|u32 padding after pow)/.test(name),
  );
  test.each(cases)('$name', async ({ name, execution }) => {
    const trace = await traceOf(execution);
    expect(await findViolations(trace)).toEqual([]);
    const opcodes = new Set(trace.main[tritonNames().main.indexOf('processor.CI')]);
    expect(opcodes.size === 46).toBe(name === 'every instruction');
  });
});

describe('in a falsified trace', () => {
  const names = tritonNames();
  let honest: Awaited<ReturnType<typeof traceOf>>;
  beforeAll(async () => {
    honest = await traceOf({ program: 'push 9 push 4 dup 1 dup 1 write_mem 1 read_mem 1 pop 2 lt write_io 1 halt' });
  });

  function falsified(table: 'main' | 'aux', name: string, row: number) {
    const columns = honest[table].slice();
    const index = names[table].indexOf(name);
    const word = table === 'main' ? row : 3 * row + 2;
    columns[index] = columns[index].with(word, base.add(columns[index][word], 1n));
    return { ...honest, [table]: columns };
  }

  test.each([
    ['main', 'program.Address', 3],
    ['main', 'processor.ST0', 2],
    ['main', 'opStack.StackPointer', 0],
    ['main', 'ram.RamValue', 1],
    ['main', 'jumpStack.JSD', 4],
    ['main', 'hash.State7', 2],
    ['main', 'cascade.LookOutLo', 5],
    ['main', 'lookup.LookIn', 200],
    ['main', 'u32.Result', 1],
    ['main', 'mainLowering.100', 6],
    ['aux', 'u32.LookupServerLogDerivative', 0],
    ['aux', 'auxLowering.7', 6],
  ] as const)('a false cell of %s column %s in row %i is found, and nothing else', async (table, name, row) => {
    const violations = await findViolations(falsified(table, name, row));
    expect(violations.length).toBeGreaterThan(0);
    for (const violation of violations) {
      expect(violation.columns).toContain(name);
      expect(violation.kind === 'transition' ? [row - 1, row] : [row]).toContain(violation.row);
    }
  });

  test('a violation names the constraint, the row and the value', async () => {
    const violations = await findViolations(falsified('main', 'program.Address', 0));
    expect(violations[0]).toEqual({
      kind: 'initial',
      index: 0,
      origin: 'program',
      indexInOrigin: 0,
      row: 0,
      value: [1n, 0n, 0n],
      columns: ['program.Address'],
      message: 'initial constraint 0 (program 0) fails in row 0; it reads program.Address',
    });
    expect(violations[1].message).toMatch(/^transition constraint 0 \(program 0\) fails from row 0 to row 1;/);
  });

  test('a wrong output breaks the argument between the processor and the claim, in the last row', async () => {
    const challenges = honest.challenges.with(names.challenges.indexOf('StandardOutputTerminal'), [1n, 2n, 3n]);
    expect(await findViolations({ ...honest, challenges })).toMatchObject([
      {
        kind: 'terminal',
        origin: 'crossTable',
        row: honest.main[0].length - 1,
        columns: ['processor.OutputTableEvalArg'],
      },
    ]);
  });

  test('the violations are all the constraints that are not zero where they apply, up to the limit', async () => {
    const trace = { ...honest, main: honest.main.with(names.main.indexOf('processor.IB2'), honest.main[0]) };
    const constraints = tritonConstraints();
    const values = await new Circuit(constraints.map(({ expression }) => expression)).run(trace);
    const last = trace.main[0].length - 1;
    const expected = Array.from({ length: last + 1 }, (_, row) =>
      constraints.flatMap(({ kind, index, expression }, at) => {
        const applies = { initial: row === 0, consistency: true, transition: row < last, terminal: row === last };
        const words = expression.field === 'base' ? 1 : 3;
        return applies[kind] && values[at].subarray(words * row, words * (row + 1)).some(Boolean)
          ? [{ kind, index, row }]
          : [];
      }),
    ).flat();
    expect(await findViolations(trace, { limit: Infinity })).toMatchObject(expected);
    expect(await findViolations(trace)).toHaveLength(100);
    expect(await findViolations(trace, { limit: 1 })).toMatchObject([expected[0]]);
  });

  test('the main table, or its base columns, can be checked alone', async () => {
    const { main } = falsified('main', 'hash.State7', 2);
    for (const width of [149, 379]) expect(await findViolations({ main: honest.main.slice(0, width) })).toEqual([]);
    const origins = async (width: number) =>
      new Set((await findViolations({ main: main.slice(0, width) })).map(({ origin }) => origin));
    expect(await origins(149)).toEqual(new Set(['hash']));
    expect(await origins(379)).toEqual(new Set(['hash', 'lowering']));
  });

  test('a trace of another shape is refused', async () => {
    const { main, aux, challenges } = honest;
    await expect(findViolations({ main: main.slice(1) })).rejects.toEqual(
      refusal(/^main: .* 149 or 379 columns, got 378/),
    );
    await expect(findViolations({ main, challenges })).rejects.toEqual(refusal(/^aux: .* 90 or 91 columns, got 0/));
    await expect(findViolations({ main, aux })).rejects.toEqual(refusal(/^challenges: expected all 63/));
    await expect(findViolations(honest, { limit: 0 })).rejects.toEqual(refusal(/^limit: expected 1 or more/));
  });
});
