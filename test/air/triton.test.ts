import { describe, expect, test } from 'vitest';
import { auxRecurrences } from '../../src/air/aux-recurrences.js';
import { evaluateConstraints } from '../../src/air/evaluate.js';
import { AUX_COLUMN_NAMES, MAIN_COLUMN_NAMES } from '../../src/air/generated/names.js';
import * as layout from '../../src/air/layout.js';
import { auxLowering, mainLowering } from '../../src/air/lowering.js';
import { QUOTIENT_LENGTHS, quotientChallenges, quotientParts } from '../../src/air/quotient.js';
import { Circuit, CircuitBuilder, tritonConstraints, tritonNames } from '../../src/entries/air.js';
import { extension, extensionAt, extensionElements } from '../../src/math/extension.js';
import { base } from '../../src/math/field.js';
import { someWords } from '../math/support.js';
import { interpret, someXFelts } from './support.js';

const { CONSTRAINT_KINDS, DOMAIN_COLUMN, MAIN_COLUMNS } = layout;
const constraints = tritonConstraints();
const challenges = someXFelts(layout.CHALLENGES, 1);
const rows = [someWords(DOMAIN_COLUMN + 1, 2), someWords(DOMAIN_COLUMN + 1, 3)] as const;
const [[main, aux], [nextMain, nextAux]] = rows.map((row) => [
  Array.from(row.subarray(0, MAIN_COLUMNS), extension.lift),
  extensionElements(row.subarray(MAIN_COLUMNS, DOMAIN_COLUMN)),
]);
const values = Object.values(evaluateConstraints(main, aux, nextMain, nextAux, challenges)).flat();

describe('the constraints', () => {
  test('are 611, of degree 1 to 4, with those over the base field first in each kind', () => {
    const byKind = CONSTRAINT_KINDS.map((kind) => constraints.filter((constraint) => constraint.kind === kind));
    expect(byKind.map((list) => list.length)).toEqual([87, 97, 404, 23]);
    expect(constraints).toHaveLength(layout.CONSTRAINT_COUNT);
    expect(new Set(constraints.map(({ expression }) => expression.degree))).toEqual(new Set([1, 2, 3, 4]));
    for (const list of byKind) {
      const fields = list.map(({ expression }) => expression.field);
      expect(fields).toEqual(fields.toSorted());
    }
  });

  test('read only their own table and lowering columns, and the next row only in transitions', () => {
    const names = tritonNames();
    for (const { kind, origin, expression } of constraints) {
      const { inputs } = new Circuit([expression]);
      if (kind !== 'transition') expect(inputs.filter(({ row }) => row === 'next')).toEqual([]);
      if (origin === 'lowering' || origin === 'crossTable') continue;
      const tables = inputs.map(({ table, column }) => names[table][column].split('.')[0]);
      expect(tables.filter((table) => table !== origin && !table.endsWith('Lowering'))).toEqual([]);
    }
  });

  test("have the verifier's values as public expressions, in a builder that holds others too", () => {
    const builder = new CircuitBuilder();
    builder.main(500).mul(builder.aux(3));
    const circuit = new Circuit(tritonConstraints(builder).map(({ expression }) => expression));
    expect(circuit.evaluate({ main, aux, nextMain, nextAux, challenges })).toEqual(values);
  });
});

test("the layout is that of the crate's columns", () => {
  const starts = (names: Record<string, readonly string[]>) => {
    let end = 0;
    const first = Object.entries(names).map(([table, { length }]) => [table, (end += length) - length]);
    return [Object.fromEntries(first), end];
  };
  expect(starts(MAIN_COLUMN_NAMES)).toEqual([layout.FIRST_MAIN_COLUMN, layout.BASE_COLUMNS]);
  expect(starts(AUX_COLUMN_NAMES)).toEqual([layout.FIRST_AUX_COLUMN, layout.RECURRENCE_COLUMNS]);
  expect(Object.values(tritonNames()).map((names) => new Set(names).size)).toEqual([379, 91, 63]);
});

test('a lowering circuit fills the columns after all that it reads', () => {
  for (const [{ circuit }, end] of [
    [mainLowering(), MAIN_COLUMNS],
    [auxLowering(), DOMAIN_COLUMN],
  ] as const) {
    expect(circuit.outputs).toBe(end === MAIN_COLUMNS ? 230 : 123);
    expect(circuit.inputs.at(-1)).toBeLessThan(end - circuit.outputs);
  }
});

test('two aux columns wait for another one', () => {
  const late = auxRecurrences().at(-1).columns;
  expect(late.map((column) => tritonNames().aux[column])).toEqual([
    'program.SendChunkRunningEvaluation',
    'ram.FormalDerivative',
  ]);
});

describe('each part of the quotient is the weighted sum of the constraints that fit its cosets', () => {
  const weights = someXFelts(layout.CONSTRAINT_COUNT, 4);
  const [lastPoint, zerofierInverse] = someWords(2, 5);
  const x = rows[0][DOMAIN_COLUMN];
  const factors = {
    initial: base.inverse(base.sub(x, 1n)),
    consistency: zerofierInverse,
    transition: base.mul(base.sub(x, lastPoint), zerofierInverse),
    terminal: base.inverse(base.sub(x, lastPoint)),
  };

  test.each([0, 1])('part %i', (part) => {
    const [rowCount, randomizers] = [2 ** 16, 105];
    const zerofierDegrees = { initial: 1, consistency: rowCount, transition: rowCount - 1, terminal: 1 };
    const expected = constraints.reduce((sum, { kind, expression }, at) => {
      const degree = expression.degree * (rowCount + randomizers - 1) - zerofierDegrees[kind];
      const firstFitting = QUOTIENT_LENGTHS.findIndex((length) => degree < length * rowCount + 4 * randomizers);
      expect(firstFitting).not.toBe(-1);
      const term = extension.scale(extension.mul(weights[at], values[at]), factors[kind]);
      return firstFitting === part ? extension.add(sum, term) : sum;
    }, extension.zero);
    const all = quotientChallenges(challenges, weights, lastPoint, zerofierInverse);
    expect(extensionAt(interpret(quotientParts()[part], rows, all), 0)).toEqual(expected);
  });
});
