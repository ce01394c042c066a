import { describe, expect, test } from 'vitest';
import { Opcode, OperandKind } from '../../src/air/bytecode.js';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { MACHINE_BASE_BYTES, scratchBytes } from '../../src/backend/wasm/footprint.js';
import { WasmMachine } from '../../src/backend/wasm/machine.js';
import { base } from '../../src/math/field.js';
import * as cases from '../support/kernel-cases.js';
import { limbEdges, nearPowersOfTwo } from '../support/edge-values.js';

const region = (buffer, columns, rows) => ({ buffer, offset: 0, columns, rows, stride: rows });

/** The matrix product of one word repeated with another repeated, where the sums in doubles are largest. */
const repeatedDot = (left, right) => ({
  name: `dot of ${left.toString(16)} with ${right.toString(16)}`,
  run(f) {
    const [a, b] = [left, right].map((word) => f.column(new BigUint64Array(512).fill(word)));
    f.run({ kernel: 'dot', left: a, right: b, target: f.region(1, 1) });
  },
});

const LIMB = 2n ** 22n - 1n;

/** Extension products sum their terms before they reduce. */
const edgeSums = {
  name: 'sums of products of edge values',
  run(f) {
    const edges = [...limbEdges, ...nearPowersOfTwo];
    const pick = () => edges[f.below(edges.length)];
    const target = f.region(3 * 300, 4);
    const [starts, ratios] = [0, 1].map(() => Array.from({ length: target.columns }, () => (f.below(2) ? pick() : 0n)));
    f.run({ kernel: 'powers', target, words: 3, starts, ratios });
  },
};

describe('the kernels equal the reference where their code changes path', () => {
  const device = openLocalWasmDevice(new MemoryLedger());
  test.each([
    ...cases.absorbCases([4, 10, 10], [5, 19], [6, 20, 1], [8, 21]),
    ...cases.evaluateCases([2, 3, 4096], [2, 64 * 64 + 1, 64], [1, 2 ** 14 + 105, 2 ** 14], [1, 129, 2 ** 13]),
    ...cases.circuitCases([127, 9, 60], [128, 9, 60], [129, 9, 60], [131, 400, 50], [3, 23_000, 1]),
    ...cases.dotCases([1, 2, 255], [2, 27, 257], [3, 28, 2], [5, 55, 3]),
    ...[LIMB, LIMB << 22n, LIMB + (LIMB << 22n)].flatMap((left) =>
      [LIMB, LIMB << 22n].map((right) => repeatedDot(left, right)),
    ),
    ...cases.foldCases([1, 127], [1, 128], [2, 129]),
    ...cases.powersCases([1, 2, 2], [1, 1, 3], [3, 2, 1], [3, 1, 5]),
    ...cases.atLargest([...cases.evaluateCases([1, 4096, 4096]), ...cases.foldCases([1, 4]), ...cases.scanCases([3])]),
    edgeSums,
  ])('$name', async (kernelCase) => {
    expect(await cases.firstDifference(kernelCase, device)).toBeNull();
  });
});

test.each([1, 2 ** 10, 2 ** 16])('memory stays within the footprint, with transforms of %i rows', (rows) => {
  const machine = new WasmMachine();
  const arenaWords = 2 * rows + 101;
  machine.grow(arenaWords);
  const [word, other] = [region(2 * rows, 1, 1), region(2 * rows + 2, 1, 1)];
  const code = region(2 * rows + 4, 1, 2);
  machine.view(code.buffer, 2).set([BigInt(Opcode.store), BigInt(OperandKind.constant)]);
  machine.run({ kernel: 'evaluate', source: region(0, 1, rows), target: region(rows, 1, rows), offset: 7n });
  machine.run({ kernel: 'dot', left: word, right: word, target: other });
  machine.run({
    kernel: 'circuit',
    code,
    codeLength: 3,
    registers: 20_000,
    constants: word,
    inputs: word,
    outputs: other,
  });
  expect(machine.memoryBytes).toBeGreaterThan(8 * arenaWords + scratchBytes(rows));
  expect(machine.memoryBytes).toBeLessThanOrEqual(MACHINE_BASE_BYTES + 8 * arenaWords + scratchBytes(rows));
});

test('kernels reach addresses above 2 GiB', () => {
  const machine = new WasmMachine();
  const rows = 256;
  // The first column lies across the boundary. Pages that are never touched take no memory.
  const start = 2 ** 28 - machine.view(0, 0).byteOffset / 8 - rows / 2;
  const [series, values, back, total] = [0, 1, 2, 3].map((index) => region(start + index * rows, 1, rows));
  machine.grow(start + 4 * rows);
  machine.run({ kernel: 'powers', target: series, words: 1, starts: [1n], ratios: [3n] });
  machine.run({ kernel: 'evaluate', source: series, target: values, offset: 7n });
  machine.run({ kernel: 'interpolate', source: values, target: back, offset: 7n });
  machine.run({ kernel: 'dot', left: series, right: back, target: { ...total, rows: 1 } });
  const squares = Array.from({ length: rows }, (_, row) => base.pow(9n, row));
  expect(machine.view(total.buffer, 1)[0]).toBe(squares.reduce(base.add));
});

test('growth past 4 GiB is refused, and the arena stays', () => {
  const machine = new WasmMachine();
  machine.grow(1);
  machine.view(0, 1)[0] = 5n;
  expect(() => machine.grow(2 ** 29)).toThrow(expect.objectContaining({ code: 'ALLOCATION_FAILED' }));
  expect(machine.view(0, 1)[0]).toBe(5n);
});

test('wiping zeroes all memory, the scratch included, and lets it go', () => {
  const machine = new WasmMachine();
  machine.grow(128);
  machine.view(0, 64).fill(9n);
  machine.run({ kernel: 'evaluate', source: region(0, 1, 64), target: region(64, 1, 64), offset: 7n });
  const memory = new BigUint64Array(machine.view(0, 1).buffer);
  machine.wipe();
  expect(memory.length).toBeGreaterThan(128);
  expect(memory.every((word) => word === 0n)).toBe(true);
  expect(machine.memoryBytes).toBe(0);
});
