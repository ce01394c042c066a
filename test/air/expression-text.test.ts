import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Circuit, CircuitBuilder, tritonConstraints, tritonNames } from '../../src/entries/air.js';
import { extension } from '../../src/math/extension.js';
import { reduce } from '../../src/math/field.js';
import { someXFelts } from './support.js';

const names = tritonNames();
const [main, nextMain, aux, nextAux, challenges] = [379, 379, 91, 91, 63].map((count, seed) => someXFelts(count, seed));
const rows = { main, nextMain, aux, nextAux, challenges };
const cells = { current: { main, aux }, next: { main: nextMain, aux: nextAux } };
const expressions = tritonConstraints().map(({ expression }) => expression);
const expected = new Circuit(expressions).evaluate(rows);

test('walking each of the 611 constraints gives its value', () => {
  const known = new Map();
  const valueOf = (expression) => {
    const { kind, operands, value, cell, challenge } = expression;
    if (kind === 'constant') return typeof value === 'bigint' ? extension.lift(value) : value;
    if (kind === 'challenge') return challenges[challenge];
    if (kind === 'cell') return cells[cell.row][cell.table][cell.column];
    if (!known.has(expression)) known.set(expression, extension[kind](...operands.map(valueOf)));
    return known.get(expression);
  };
  expect(expressions).toHaveLength(611);
  expect(expressions.map(valueOf)).toEqual(expected);
});

test('the text of each, read back with the usual precedence, gives its value', () => {
  const named = (list, values, mark = '') => list.map((name, index) => [name + mark, values[index]]);
  const leaves = [
    ...named(names.main, main),
    ...named(names.aux, aux),
    ...named(names.main, nextMain, "'"),
    ...named(names.aux, nextAux, "'"),
    ...named(names.challenges, challenges),
  ];
  const values = new Map(leaves);
  expect(values.size).toBe(leaves.length);
  const read = (text) => {
    const tokens = text.match(/[-+*()]|[^-+*() ]+/g).reverse();
    const factor = () => {
      const token = tokens.pop();
      if (token === '-') return extension.neg(factor());
      if (token !== '(') return values.get(token) ?? extension.lift(reduce(BigInt(token)));
      return [sum(), tokens.pop()][0];
    };
    const product = () => {
      let value = factor();
      while (tokens.at(-1) === '*' && tokens.pop()) value = extension.mul(value, factor());
      return value;
    };
    const sum = () => {
      let value = product();
      while (['+', '-'].includes(tokens.at(-1)))
        value = extension[tokens.pop() === '+' ? 'add' : 'sub'](value, product());
      return value;
    };
    return sum();
  };
  const found = expressions.map((expression) => {
    const [formula, ...definitions] = String(expression).split('\n  where ');
    for (const [name, text] of definitions.map((line) => line.split(' = '))) values.set(name, read(text));
    return read(formula);
  });
  expect(found).toEqual(expected);
});

test('columns without a name go by their index, and extension constants by their coordinates', () => {
  const b = new CircuitBuilder();
  const expression = b
    .main(500, 'next')
    .sub(b.aux(0).add(b.challenge(1)))
    .neg()
    .mul([1, -2, 0]);
  expect(expression.toString({})).toBe("(-(main[500]' - (aux[0] + challenge[1]))) * [1, -2, 0]");
  expect(inspect(b.main('processor.ST0').add(-1))).toBe('Expression(processor.ST0 - 1)');
  expect(() => expression.toString({ mian: [] })).toThrow(/main/);
});

test('a high power and a long sum stay printable', () => {
  const b = new CircuitBuilder();
  expect(String(b.main(0).pow(2 ** 50)).length).toBeLessThan(2000);
  const terms = Array.from({ length: 20_000 }, (_, column) => b.main(column));
  expect(b.sum(terms).toString({}).split(' + ')).toHaveLength(terms.length);
});
