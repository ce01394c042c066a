import {
  MAX_TERMS,
  Opcode,
  OPERAND_KIND_BITS,
  operandCount,
  OperandKind,
  TERMS_SHIFT,
} from '../../src/air/bytecode.js';
import { sliceColumns } from '../../src/backend/kernels.js';
import type { KernelCase, KernelFixture } from './kernel-fixture.js';

export { firstDifference, type KernelCase } from './kernel-fixture.js';

/** Makes a case for each shape. A backend adds the shapes at which its own code changes path. */
function shaped<Shape extends number[]>(kernel: string, run: (fixture: KernelFixture, ...shape: Shape) => void) {
  return (...shapes: Shape[]): KernelCase[] =>
    shapes.map((shape) => ({ name: `${kernel} ${shape.join(' × ')}`, run: (fixture) => run(fixture, ...shape) }));
}

/** The same cases with every operand p − 1, where delayed sums are largest. */
export function atLargest(cases: KernelCase[]): KernelCase[] {
  return cases.map((kernelCase) => ({ ...kernelCase, name: `${kernelCase.name}, all p − 1`, values: 'largest' }));
}

export const clearCases = shaped('clear', (f, columns: number, rows: number) =>
  f.run({ kernel: 'clear', target: f.region(columns, rows) }),
);

export const copyCases = shaped('copy', (f, columns: number, rows: number, sourceStep: number, targetStep: number) => {
  const [source, target] = [sourceStep, targetStep].map((step) => ({ ...f.region(columns, rows * step), rows, step }));
  f.run({ kernel: 'copy', source, target });
});

/** Columns interleave in the target, as when cosets become one codeword. */
export const transposeCases = shaped('copy, transposed', (f, columns: number, rows: number) => {
  const target = { ...f.region(1, columns * rows), columns, rows, stride: 1, step: columns };
  f.run({ kernel: 'copy', source: f.region(columns, rows), target });
});

export const gatherCases = shaped('gather', (f, words: number, count: number) => {
  const addresses = f.column(BigUint64Array.from({ length: count }, () => BigInt(f.below(words))));
  f.run({ kernel: 'gather', source: f.region(1, words).buffer, addresses, target: f.region(1, count) });
});

export const addScaledCases = shaped('addScaled', (f, columns: number, rows: number) =>
  f.run({ kernel: 'addScaled', source: f.region(columns, rows), target: f.region(columns, rows), factor: f.generic() }),
);

export const powersCases = shaped('powers', (f, words: 1 | 3, series: number, rows: number) => {
  const columns = words * series;
  f.run({
    kernel: 'powers',
    target: f.region(columns, rows),
    words,
    starts: f.felts(columns),
    ratios: f.felts(columns),
  });
});

export const evaluateCases = shaped('evaluate', (f, columns: number, coefficients: number, rows: number) => {
  const source = f.region(columns, coefficients);
  f.run({ kernel: 'evaluate', source, target: f.region(columns, rows), offset: f.generic() });
  f.run({ kernel: 'evaluate', source: sliceColumns(source, 0, 1), target: f.region(1, rows), offset: 1n });
});

export const interpolateCases = shaped('interpolate', (f, columns: number, rows: number) => {
  const source = f.region(columns, rows);
  f.run({ kernel: 'interpolate', source, target: f.region(columns, rows), offset: f.generic() });
  f.run({ kernel: 'interpolate', source: sliceColumns(source, 0, 1), target: f.region(1, rows), offset: 1n });
});

/** The rows, then the width of each chunk. */
export const absorbCases = shaped('absorb', (f, rows: number, ...widths: number[]) => {
  const state = f.region(6, rows);
  widths.forEach((width, chunk) => {
    const last = chunk === widths.length - 1;
    f.run({ kernel: 'absorb', source: f.region(width, rows), state, first: chunk === 0, last });
  });
  f.run({ kernel: 'clear', target: sliceColumns(state, 5, 1) });
});

export const merkleCases = shaped('merkle', (f, leaves: number) =>
  f.run({ kernel: 'merkle', nodes: f.region(5, 2 * leaves) }),
);

/** Random bytecode that sets every register in turn, then overwrites them at random, and stores them all. */
export const circuitCases = shaped('circuit', (f, rows: number, registers: number, instructions: number) => {
  const [inputs, constants] = [7, 5];
  const words: number[] = [];
  const operand = (written: number) => {
    const kind = written > 0 && f.below(2) === 0 ? OperandKind.register : 1 + f.below(3);
    const index = f.below([written, constants, inputs, inputs][kind]);
    return (index << OPERAND_KIND_BITS) | kind;
  };
  for (let step = 0; step < registers + instructions; step++) {
    const opcode = f.below(16) === 0 ? Opcode.inverse + f.below(2) : f.below(Opcode.inverse);
    const terms = opcode === Opcode.dot || opcode === Opcode.dotAdd ? 1 + f.below(MAX_TERMS) : 0;
    const header = opcode | (terms << TERMS_SHIFT);
    words.push(header, step < registers ? step : f.below(registers));
    for (let count = operandCount(header); count > 0; count--) words.push(operand(Math.min(step, registers)));
  }
  for (let register = 0; register < registers; register++) {
    words.push(Opcode.store, register, register << OPERAND_KIND_BITS);
  }
  const direct = [OperandKind.constant, OperandKind.currentRow, OperandKind.nextRow];
  direct.forEach((kind, index) => words.push(Opcode.store, registers + index, kind));
  const packed = new BigUint64Array(Math.ceil(words.length / 2));
  new Uint32Array(packed.buffer).set(words);
  f.run({
    kernel: 'circuit',
    code: f.column(packed),
    codeLength: words.length,
    registers,
    constants: f.region(1, constants),
    inputs: f.region(inputs, rows + 1),
    outputs: f.region(registers + direct.length, rows),
  });
});

/** The rows of each block; the carry runs through them. */
export const scanCases = shaped('scan', (f, ...blocks: number[]) => {
  const carry = f.region(3, 1);
  for (const rows of blocks) f.run({ kernel: 'scan', steps: f.region(6, rows), carry, target: f.region(3, rows) });
});

export const sideBySideScanCases = shaped('scan, side by side', (f, recurrences: number, rows: number) => {
  const [steps, carry] = [f.region(6 * recurrences, rows), f.region(3 * recurrences, 1)];
  f.run({ kernel: 'scan', steps, carry, target: f.region(3 * recurrences, rows) });
});

export const dotCases = shaped('dot', (f, left: number, right: number, rows: number) =>
  f.run({ kernel: 'dot', left: f.region(left, rows), right: f.region(right, rows), target: f.region(right, left) }),
);

export const foldCases = shaped('fold', (f, cosets: number, rows: number) => {
  const [low, high, target] = [0, 1, 2].map(() => f.region(3 * cosets, rows));
  const [start, cosetRatio, rowRatio] = [f.generic(), f.generic(), f.generic()];
  f.run({ kernel: 'fold', low, high, target, challenge: [f.felt(), f.felt(), f.felt()], start, cosetRatio, rowRatio });
});

const transformLengths = Array.from({ length: 14 }, (_, log2) => 2 ** log2);

/** The suite that every device passes. */
export const kernelCases: KernelCase[] = [
  ...clearCases([1, 1], [3, 129]),
  ...copyCases([1, 1, 1, 1], [4, 131, 1, 1], [3, 65, 4, 1], [5, 64, 1, 8]),
  ...transposeCases([8, 33]),
  ...gatherCases([1, 1], [1000, 257]),
  ...addScaledCases([1, 1], [5, 105], [2, 512]),
  ...powersCases([1, 1, 1], [1, 80, 67], [1, 2, 4099], [3, 1, 2], [3, 4, 1031]),
  ...evaluateCases(...transformLengths.map((rows): [number, number, number] => [3, rows + 105, rows])),
  ...evaluateCases(
    [2, 1, 64],
    [1, 300, 2048],
    [11, 512, 512],
    [2, 4 * 256 + 7, 256],
    [2, 4 * 256, 256],
    [3, 8192 + 105, 512],
  ),
  ...interpolateCases(...transformLengths.map((rows): [number, number] => [3, rows]), [10, 512]),
  ...absorbCases([1, 1], [2, 9], [3, 10], [7, 15], [129, 20, 10, 3], [16, 30, 20]),
  ...merkleCases([1], [2], [4], [64], [512]),
  ...circuitCases([1, 1, 4], [2, 3, 40], [65, 20, 200], [300, 70, 150]),
  ...scanCases([1], [2, 3], [127, 128, 129], [4097]),
  ...sideBySideScanCases([2, 33]),
  ...dotCases([1, 1, 1], [3, 5, 63], [17, 9, 256], [2, 3, 4099]),
  ...foldCases([1, 1], [8, 2], [2, 257]),
  ...atLargest([
    ...addScaledCases([2, 9]),
    ...evaluateCases([2, 3 * 1024, 1024]),
    ...interpolateCases([2, 1024]),
    ...absorbCases([4, 10, 7]),
    ...circuitCases([4, 8, 60]),
    ...dotCases([2, 2, 8200]),
  ]),
];
