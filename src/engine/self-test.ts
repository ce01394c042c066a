import { Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from '../air/bytecode.js';
import type { Device } from '../backend/device.js';
import { sliceColumns, sliceRows, type BufferId, type Region } from '../backend/kernels.js';
import { SCRATCH_BYTES } from '../backend/webgpu/footprint.js';
import { THREADS } from '../backend/webgpu/geometry.js';
import { TritonError } from '../errors.js';
import { GENERATOR, P, type Felt } from '../math/field.js';

const ROWS = 64;

/** More than a tile of the transform or a workgroup's share of a series, and three levels of a scan. */
const LONG_ROWS = 2 ** 13;

/** What `ReferenceDevice` gives, as a test confirms. */
const KNOWN_ANSWERS = { everyKernel: 556096310147928755675750743n, withLargePaths: 114043255176328569752310466n };

// Operands at which carries and borrows go wrong, and a zero for `inverse` and `isZero`.
const starts: Felt[] = [0n, P - 1n, 2n ** 32n, 2n ** 32n - 1n, 2n ** 63n, P - 2n ** 32n];
const ratios: Felt[] = [1n, P - 1n, 2n ** 32n + 1n, GENERATOR, P - 2n, 0x9e37_79b9_7f4a_7c15n];

const [register, constant, current, next] = (['register', 'constant', 'currentRow', 'nextRow'] as const).map(
  (kind) => (index: number) => (index << OPERAND_KIND_BITS) | OperandKind[kind],
);

/** The regions of one test. */
class Bench {
  readonly buffers: BufferId[] = [];

  constructor(readonly device: Device) {}

  take(columns: number, rows: number): Region {
    const buffer = this.device.allocate(columns * rows, 'the self-test');
    this.buffers.push(buffer);
    return { buffer, offset: 0, columns, rows, stride: rows };
  }

  column(words: BigUint64Array): Region {
    const region = this.take(1, words.length);
    this.device.write(region, [words]);
    return region;
  }

  cleared(columns: number, rows: number): Region {
    const target = this.take(columns, rows);
    // New memory is often zero already, which would hide a kernel that does nothing.
    this.device.write(target, Array(columns).fill(new BigUint64Array(rows).fill(1n)));
    this.device.run({ kernel: 'clear', target });
    return target;
  }

  runCircuit(instructions: number[], registers: number, inputs: Region, outputs: Region): void {
    const packed = new BigUint64Array(Math.ceil(instructions.length / 2));
    new Uint32Array(packed.buffer).set(instructions);
    const [code, constants] = [this.column(packed), this.column(BigUint64Array.from(ratios))];
    this.device.run({
      kernel: 'circuit',
      code,
      codeLength: instructions.length,
      registers,
      constants,
      inputs,
      outputs,
    });
  }
}

/** Runs every kernel on fixed data, and throws `DEVICE_FAULT` unless all results are right. It frees what it takes. */
export async function selfTest(device: Device): Promise<void> {
  const bench = new Bench(device);
  try {
    // Only a GPU's code is compiled by a driver that we have not seen.
    const results = [...runEveryKernel(bench), ...(device.holdsMatrices ? runLargePaths(bench) : [])];
    const expected = device.holdsMatrices ? KNOWN_ANSWERS.withLargePaths : KNOWN_ANSWERS.everyKernel;
    const contents = results.map(({ columns, rows }) =>
      Array.from({ length: columns }, () => new BigUint64Array(rows)),
    );
    await Promise.all(results.map((region, index) => device.read(region, contents[index])));
    const answer = checksum(contents.flat());
    if (answer !== expected) {
      throw new TritonError('DEVICE_FAULT', `the device failed its self-test: expected ${expected}, got ${answer}`);
    }
  } finally {
    for (const buffer of bench.buffers) device.free(buffer);
  }
}

/** Each kernel feeds one of the regions that are returned. */
function runEveryKernel(bench: Bench): Region[] {
  const { device } = bench;
  const series = bench.take(12, ROWS + 1);
  device.run({ kernel: 'powers', target: sliceColumns(series, 0, 6), words: 1, starts, ratios });
  device.run({ kernel: 'powers', target: sliceColumns(series, 6, 6), words: 3, starts, ratios });

  const [values, coefficients] = [bench.take(12, ROWS), bench.take(12, ROWS)];
  device.run({ kernel: 'evaluate', source: series, target: values, offset: GENERATOR });
  device.run({ kernel: 'interpolate', source: values, target: coefficients, offset: P - 3n });
  device.run({ kernel: 'addScaled', source: values, target: coefficients, factor: ratios[5] });

  const [steps, carry, sums] = [bench.take(6, ROWS), bench.cleared(3, 1), bench.take(3, ROWS)];
  bench.runCircuit(everyInstruction([0, 1, 2, 3, 4, 5]), 6, series, steps);
  device.run({ kernel: 'scan', steps, carry, target: sums });

  const [folded, products] = [bench.take(6, ROWS), bench.cleared(6, 6)];
  const halves = { low: sliceColumns(values, 0, 6), high: sliceColumns(values, 6, 6) };
  const points = { start: ratios[2], cosetRatio: ratios[3], rowRatio: ratios[5] };
  device.run({ kernel: 'fold', ...halves, target: folded, challenge: [P - 1n, 2n ** 32n, ratios[5]], ...points });
  device.run({ kernel: 'dot', left: steps, right: folded, target: products });

  const [state, nodes, picked] = [bench.take(6, ROWS), bench.cleared(5, 2 * ROWS), bench.take(1, 3)];
  device.run({ kernel: 'absorb', source: sliceColumns(coefficients, 2, 10), state, first: true, last: false });
  device.run({ kernel: 'absorb', source: sums, state, first: false, last: true });
  device.run({ kernel: 'copy', source: sliceColumns(state, 0, 5), target: sliceRows(nodes, ROWS, ROWS) });
  device.run({ kernel: 'merkle', nodes });
  // The first word of the root and of two leaves.
  const addresses = bench.column(BigUint64Array.from([1, ROWS, 2 * ROWS - 1], BigInt));
  device.run({ kernel: 'gather', source: nodes.buffer, addresses, target: picked });

  return [carry, products, sliceRows(nodes, 0, 2), picked];
}

/**
 * What a GPU's kernels do only on more data: several passes, levels or parts, spilled registers, several rows of
 * workgroups, and a call cut into several dispatches. Dot products with a series sum each result up.
 */
function runLargePaths(bench: Bench): Region[] {
  const { device } = bench;
  const series = bench.take(3, LONG_ROWS + 1);
  device.run({ kernel: 'powers', target: series, words: 3, starts: starts.slice(3), ratios: ratios.slice(3) });
  const summedUp = (left: Region): Region => {
    const target = bench.cleared(1, left.columns);
    device.run({ kernel: 'dot', left, right: { ...series, columns: 1, rows: left.rows }, target });
    return target;
  };
  /** The same words as other columns. */
  const reshaped = (region: Region, columns: number, rows: number): Region => ({
    ...region,
    columns,
    rows,
    stride: rows,
  });

  const [values, coefficients] = [bench.take(3, LONG_ROWS), bench.take(1, LONG_ROWS)];
  device.run({ kernel: 'evaluate', source: series, target: values, offset: GENERATOR });
  device.run({ kernel: 'interpolate', source: sliceColumns(values, 2, 1), target: coefficients, offset: P - 3n });
  device.run({ kernel: 'addScaled', source: sliceColumns(values, 1, 1), target: coefficients, factor: ratios[5] });

  const folded = bench.take(3, LONG_ROWS / 2);
  const halves = { low: sliceRows(values, 0, folded.rows), high: sliceRows(values, folded.rows, folded.rows) };
  const points = { start: ratios[2], cosetRatio: ratios[3], rowRatio: ratios[5] };
  device.run({ kernel: 'fold', ...halves, target: folded, challenge: [P - 1n, 2n ** 32n, ratios[5]], ...points });

  const sums = bench.take(6, 300);
  device.run({ kernel: 'scan', steps: reshaped(values, 12, sums.rows), carry: bench.cleared(6, 1), target: sums });

  // So many registers that the scratch has room for those of one workgroup at a time.
  const registers = Math.floor(Math.min(SCRATCH_BYTES / 8, device.maxBufferWords) / THREADS / 2) + 17;
  const spilled = bench.take(6, 2 * THREADS + 1);
  const code = everyInstruction([15, 16, 0, 17, registers - 1, 18]);
  bench.runCircuit(code, registers, reshaped(values, 12, spilled.rows + 1), spilled);

  const nodes = bench.take(5, 8 * THREADS);
  device.run({ kernel: 'copy', source: reshaped(values, 5, nodes.rows), target: nodes });
  device.run({ kernel: 'merkle', nodes });

  // More columns on either side than one workgroup of `dot` takes.
  const products = bench.cleared(9, 33);
  device.run({ kernel: 'dot', left: reshaped(values, 33, 20), right: reshaped(coefficients, 9, 20), target: products });

  return [values, coefficients, folded, sums, spilled, nodes, products].map(summedUp);
}

/** Bytecode with every opcode and every kind of operand, on these six registers. It stores each in a column. */
function everyInstruction(homes: readonly number[]): number[] {
  const results = homes.map(register);
  return [
    [Opcode.add, homes[0], current(1), next(2)],
    [Opcode.sub, homes[1], constant(4), current(3)],
    [Opcode.dot | (2 << TERMS_SHIFT), homes[2], results[0], results[1], current(9), constant(5)],
    [Opcode.dotAdd | (2 << TERMS_SHIFT), homes[3], results[2], current(4), next(5), current(10), next(11)],
    [Opcode.inverse, homes[4], results[3]],
    [Opcode.isZero, homes[5], current(0)],
    ...results.map((result, column) => [Opcode.store, column, result]),
  ].flat();
}

/** The words as the digits of a number, modulo the prime 2^89 − 1, so that no single wrong word goes unseen. */
function checksum(columns: readonly BigUint64Array[]): bigint {
  let sum = 0n;
  for (const words of columns) for (const word of words) sum = ((sum << 64n) + word) % (2n ** 89n - 1n);
  return sum;
}
