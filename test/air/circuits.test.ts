import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Circuit, CircuitBuilder, openBackend, type Expression } from '../../src/entries/air.js';
import { extension as checked } from '../../src/entries/math.js';
import { extension } from '../../src/math/extension.js';
import { P } from '../../src/math/field.js';
import { anyFelt, anyXFelt, refusal, SEEDED, someWords } from '../math/support.js';
import { someXFelts } from './support.js';

const b = new CircuitBuilder();
const ROWS = {
  main: someXFelts(3, 1),
  nextMain: someXFelts(3, 2),
  aux: someXFelts(3, 3),
  nextAux: someXFelts(3, 4),
  challenges: someXFelts(3, 5),
};
const valueOf = (expression: Expression) => new Circuit([expression]).evaluate(ROWS)[0];

const { anyExpression } = fc.letrec<{ anyExpression: Expression }>((tie) => ({
  anyExpression: fc.oneof(
    { maxDepth: 5, depthSize: 'large' },
    fc.oneof(
      fc.oneof(anyFelt, anyXFelt).map((value) => b.constant(value)),
      fc.nat(2).map((index) => b.challenge(index)),
      fc
        .tuple(fc.constantFrom('main', 'aux'), fc.nat(2), fc.constantFrom('current', 'next'))
        .map(([table, column, row]) => b[table](column, row)),
    ),
    ...(['add', 'sub', 'mul'] as const).map((operation) =>
      fc.tuple(tie('anyExpression'), tie('anyExpression')).map(([x, y]) => x[operation](y)),
    ),
  ),
}));

describe('expressions', () => {
  test('stand for the cell, challenge or constant that they name', () => {
    const leaves = [
      b.main(1),
      b.main(2, 'next'),
      b.aux(0),
      b.aux(2, 'next'),
      b.challenge(1),
      b.constant(-1),
      b.constant([1, 2, '3']),
    ];
    expect(new Circuit(leaves).evaluate(ROWS)).toEqual([
      ...[ROWS.main[1], ROWS.nextMain[2], ROWS.aux[0], ROWS.nextAux[2], ROWS.challenges[1]],
      [P - 1n, 0n, 0n],
      [1n, 2n, 3n],
    ]);
    expect(leaves.map(({ field }) => field === 'base')).toEqual([true, true, false, false, false, true, false]);
    expect(leaves.map(({ degree }) => degree)).toEqual([1, 1, 1, 1, 0, 0, 0]);
  });

  test('evaluate by the arithmetic of the field', () => {
    const property = fc.property(anyExpression, anyExpression, fc.nat(9), (x, y, exponent) => {
      for (const operation of ['add', 'sub', 'mul'] as const) {
        expect(valueOf(x[operation](y))).toEqual(extension[operation](valueOf(x), valueOf(y)));
      }
      expect(valueOf(x.neg())).toEqual(extension.neg(valueOf(x)));
      expect(valueOf(x.pow(exponent))).toEqual(extension.pow(valueOf(x), exponent));
      expect(valueOf(b.sum([x, y, 3]))).toEqual(valueOf(x.add(y.add(3))));
      expect(valueOf(b.product([x, y.add(1)]))).toEqual(valueOf(x.mul(y).add(x)));
    });
    fc.assert(property, SEEDED);
  });

  test('are one object when they are built alike', () => {
    const property = fc.property(anyExpression, anyExpression, (x, y) => {
      expect(x.add(y)).toBe(y.add(x));
      expect(x.mul(y)).toBe(y.mul(x));
      for (const same of [x.add(0), x.mul(1), x.pow(1), b.sum([x])]) expect(same).toBe(x);
    });
    fc.assert(property, SEEDED);
    const shared = b.main(0).add(b.main(1, 'next'));
    expect(new Circuit([shared.mul(shared), shared.mul(b.challenge(4)), shared])).toMatchObject({
      gates: 3,
      degree: 2,
      challengeCount: 5,
      inputs: [
        { table: 'main', column: 0, row: 'current' },
        { table: 'main', column: 1, row: 'next' },
      ],
    });
  });

  test('have the degree of a polynomial in the cells', () => {
    const cubic = b
      .main(0)
      .mul(b.aux(0))
      .mul(b.main(1, 'next').add(b.challenge(0).pow(9)));
    const zeros = [b.sum([]), cubic.mul(0), cubic.mul([0, 0, 0])];
    expect([cubic, cubic.add(b.main(0)), cubic.pow(5), b.product([]), ...zeros].map(({ degree }) => degree)).toEqual([
      3, 3, 15, 0, -1, -1, -1,
    ]);
  });

  test("take Triton's names", () => {
    expect(b.main('processor.ST0', 'next')).toBe(b.main(22, 'next'));
    expect(b.aux('ram.FormalDerivative')).toBe(b.aux(17));
    expect(b.challenge('CompressedProgramDigest')).toBe(b.challenge(62));
  });
});

describe('running over a table', () => {
  const traceOf = (rows: number) => ({
    main: [0, 1, 2].map((column) => someWords(rows, column)),
    aux: [3, 4, 5].map((column) => someXFelts(rows, column)),
    challenges: ROWS.challenges,
  });

  test('gives each row what evaluating gives, with the first row after the last', async () => {
    const outputs = fc.array(anyExpression, { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(outputs, fc.integer({ min: 1, max: 19 }), async (expressions, rows) => {
      const [circuit, trace] = [new Circuit(expressions), traceOf(rows)];
      const at = <T>(columns: ArrayLike<T>[], row: number) => columns.map((column) => column[row % rows]);
      const expected = Array.from({ length: rows }, (_, row) =>
        circuit.evaluate({
          main: BigUint64Array.from(at(trace.main, row)),
          aux: at(trace.aux, row),
          nextMain: at(trace.main, row + 1),
          nextAux: checked.pack(at(trace.aux, row + 1)),
          challenges: trace.challenges,
        }),
      );
      expect((await circuit.run(trace)).map((column) => [...column])).toEqual(
        expressions.map(({ field }, output) =>
          expected.flatMap((row) => row[output].slice(0, field === 'base' ? 1 : 3)),
        ),
      );
      expect(trace).toEqual(traceOf(rows));
    });
    await fc.assert(property, SEEDED);
  });

  test("takes a table that is wider than Triton's and longer than a block, with thousands of live values", async () => {
    const [width, rows] = [2100, 1030];
    const main = Array.from({ length: width }, (_, column) => someWords(rows, column));
    const cubes = main.map((_, column) => b.main(column, 'next').pow(3));
    const circuit = new Circuit([b.sum(cubes), b.product(cubes).mul(b.main(0))]);
    const results = await circuit.run({ main });
    for (const row of [0, 511, 512, 1023, 1024, rows - 1]) {
      const cells = (at: number) => main.map((column) => column[at % rows]);
      const expected = circuit.evaluate({ main: cells(row), nextMain: cells(row + 1) });
      expect(results.map((column) => extension.lift(column[row]))).toEqual(expected);
    }
  });

  test('uses the backend that it is given', async () => {
    const backend = await openBackend('wasm');
    const run = () => new Circuit([b.main(0).mul(2)]).run({ main: [[1, 2]] }, { backend });
    expect(await run()).toEqual([BigUint64Array.of(2n, 4n)]);
    await backend.close();
    await expect(run()).rejects.toEqual(refusal(/closed/, 'CLOSED'));
  });
});

describe('a bad argument is named', () => {
  const circuit = new Circuit([b.main(1).mul(b.aux(0, 'next')).add(b.challenge(0))]);
  const trace = { main: [[1], [2]], aux: [[3]], challenges: [4] };
  test.each<[RegExp, () => unknown]>([
    [/^column: .* whole number below 1048576, got -1/, () => b.main(-1)],
    [/^column: .* such as processor\.ST0, got "procesor\.ST0"/, () => b.main('procesor.ST0')],
    [/^row: .* got "previous"/, () => b.aux(0, 'previous' as never)],
    [/^value: /, () => b.constant(P)],
    [/^other: expected 3 coordinates/, () => b.main(0).add([1, 2] as never)],
    [/^terms\[1\]: .* same builder/, () => b.sum([1, new CircuitBuilder().main(0)])],
    [/^exponent: /, () => b.main(0).pow(-1)],
    [/^outputs\[0\]: expected an expression/, () => new Circuit([])],
    [
      /^nextAux: expected at least 1 columns, got 0/,
      () => circuit.evaluate({ main: [1, 2], aux: [3], challenges: [4] }),
    ],
    [/did you mean nextAux/, () => circuit.evaluate({ nextaux: [] } as never)],
    [/^challenges: expected at least 1, got 0/, () => circuit.run({ ...trace, challenges: [] })],
    [/^main: expected at least 2 columns, got 1/, () => circuit.run({ ...trace, main: [[1]] })],
    [/^aux\[0\]: expected 1 rows like the first column, got 2/, () => circuit.run({ ...trace, aux: [[1, 2]] })],
    [/^main\[1\]\[0\]: /, () => circuit.run({ ...trace, main: [[1], BigUint64Array.of(P)] })],
    [/^trace: expected a column with a row/, () => circuit.run({ main: [[]] })],
    [/^trace: /, () => circuit.run(undefined as never)],
    [/^backend: expected the result of openBackend/, () => circuit.run(trace, { backend: 'wasm' as never })],
  ])('%s', async (message, action) => {
    await expect((async () => action())()).rejects.toEqual(refusal(message));
  });
});
