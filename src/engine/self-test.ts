import { Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from '../air/bytecode.js';
import type { Device } from '../backend/device.js';
import { sliceColumns, sliceRows, type Region } from '../backend/kernels.js';
import { TritonError } from '../errors.js';
import { GENERATOR, P, type Felt } from '../math/field.js';

const ROWS = 64;

/** What `ReferenceDevice` gives, as a test confirms. */
const KNOWN_ANSWER = 556096310147928755675750743n;

/** Runs every kernel on fixed data, and throws `DEVICE_FAULT` unless all results are right. It frees what it takes. */
export async function selfTest(device: Device): Promise<void> {
  const regions: Region[] = [];
  try {
    const results = runEveryKernel(device, (columns, rows) => {
      const buffer = device.allocate(columns * rows, 'the self-test');
      regions.push({ buffer, offset: 0, columns, rows, stride: rows });
      return regions[regions.length - 1];
    });
    const contents = results.map(({ columns, rows }) =>
      Array.from({ length: columns }, () => new BigUint64Array(rows)),
    );
    await Promise.all(results.map((region, index) => device.read(region, contents[index])));
    const answer = checksum(contents.flat());
    if (answer !== KNOWN_ANSWER) {
      throw new TritonError('DEVICE_FAULT', `the device failed its self-test: expected ${KNOWN_ANSWER}, got ${answer}`);
    }
  } finally {
    for (const { buffer } of regions) device.free(buffer);
  }
}

/** Each kernel feeds one of the regions that are returned. */
function runEveryKernel(device: Device, take: (columns: number, rows: number) => Region): Region[] {
  const column = (words: BigUint64Array): Region => {
    const region = take(1, words.length);
    device.write(region, [words]);
    return region;
  };
  const cleared = (target: Region): Region => {
    // New memory is often zero already, which would hide a kernel that does nothing.
    device.write(target, Array(target.columns).fill(new BigUint64Array(target.rows).fill(1n)));
    device.run({ kernel: 'clear', target });
    return target;
  };

  // Operands at which carries and borrows go wrong, and a zero for `inverse` and `isZero`.
  const starts: Felt[] = [0n, P - 1n, 2n ** 32n, 2n ** 32n - 1n, 2n ** 63n, P - 2n ** 32n];
  const ratios: Felt[] = [1n, P - 1n, 2n ** 32n + 1n, GENERATOR, P - 2n, 0x9e37_79b9_7f4a_7c15n];
  const series = take(12, ROWS + 1);
  device.run({ kernel: 'powers', target: sliceColumns(series, 0, 6), words: 1, starts, ratios });
  device.run({ kernel: 'powers', target: sliceColumns(series, 6, 6), words: 3, starts, ratios });

  const [values, coefficients] = [take(12, ROWS), take(12, ROWS)];
  device.run({ kernel: 'evaluate', source: series, target: values, offset: GENERATOR });
  device.run({ kernel: 'interpolate', source: values, target: coefficients, offset: P - 3n });
  device.run({ kernel: 'addScaled', source: values, target: coefficients, factor: ratios[5] });

  const [steps, carry, sums] = [take(6, ROWS), cleared(take(3, 1)), take(3, ROWS)];
  const instructions = everyInstruction();
  const packed = new BigUint64Array(Math.ceil(instructions.length / 2));
  new Uint32Array(packed.buffer).set(instructions);
  const bytecode = { code: column(packed), codeLength: instructions.length, registers: 6 };
  const constants = column(BigUint64Array.from(ratios));
  device.run({ kernel: 'circuit', ...bytecode, constants, inputs: series, outputs: steps });
  device.run({ kernel: 'scan', steps, carry, target: sums });

  const [folded, products] = [take(6, ROWS), cleared(take(6, 6))];
  const halves = { low: sliceColumns(values, 0, 6), high: sliceColumns(values, 6, 6) };
  const points = { start: ratios[2], cosetRatio: ratios[3], rowRatio: ratios[5] };
  device.run({ kernel: 'fold', ...halves, target: folded, challenge: [P - 1n, 2n ** 32n, ratios[5]], ...points });
  device.run({ kernel: 'dot', left: steps, right: folded, target: products });

  const [state, nodes, picked] = [take(6, ROWS), cleared(take(5, 2 * ROWS)), take(1, 3)];
  device.run({ kernel: 'absorb', source: sliceColumns(coefficients, 2, 10), state, first: true, last: false });
  device.run({ kernel: 'absorb', source: sums, state, first: false, last: true });
  device.run({ kernel: 'copy', source: sliceColumns(state, 0, 5), target: sliceRows(nodes, ROWS, ROWS) });
  device.run({ kernel: 'merkle', nodes });
  // The first word of the root and of two leaves.
  const addresses = column(BigUint64Array.from([1, ROWS, 2 * ROWS - 1], BigInt));
  device.run({ kernel: 'gather', source: nodes.buffer, addresses, target: picked });

  return [carry, products, sliceRows(nodes, 0, 2), picked];
}

/** Bytecode with every opcode and every kind of operand. It stores six columns. */
function everyInstruction(): number[] {
  const [register, constant, current, next] = (['register', 'constant', 'currentRow', 'nextRow'] as const).map(
    (kind) => (index: number) => (index << OPERAND_KIND_BITS) | OperandKind[kind],
  );
  return [
    [Opcode.add, 0, current(1), next(2)],
    [Opcode.sub, 1, constant(4), current(3)],
    [Opcode.dot | (2 << TERMS_SHIFT), 2, register(0), register(1), current(9), constant(5)],
    [Opcode.dotAdd | (2 << TERMS_SHIFT), 3, register(2), current(4), next(5), current(10), next(11)],
    [Opcode.inverse, 4, register(3)],
    [Opcode.isZero, 5, current(0)],
    ...[0, 1, 2, 3, 4, 5].map((index) => [Opcode.store, index, register(index)]),
  ].flat();
}

/** The words as the digits of a number, modulo the prime 2^89 − 1, so that no single wrong word goes unseen. */
function checksum(columns: readonly BigUint64Array[]): bigint {
  let sum = 0n;
  for (const words of columns) for (const word of words) sum = ((sum << 64n) + word) % (2n ** 89n - 1n);
  return sum;
}
