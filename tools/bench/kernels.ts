// Single Wasm kernels, in the shapes that a proof of height 2^16 gives them. Runs in Node and in a page.
import { quotientParts } from '../../src/air/quotient.js';
import type { KernelCall, Region } from '../../src/backend/kernels.js';
import { WasmMachine } from '../../src/backend/wasm/machine.js';
import { alignColumns } from '../../src/cli/table.js';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { RATE } from '../../src/hash/tip5-constants.js';
import { GENERATOR } from '../../src/math/field.js';

const HEIGHT = 2 ** 16;
const RANDOMIZERS = 105;

/** Hands out regions of one machine, filled with pseudo-random field elements. */
class Bench {
  readonly machine = new WasmMachine();
  #end = 0;

  region(columns: number, rows: number): Region {
    const region = { buffer: this.#end, offset: 0, columns, rows, stride: rows + 8 };
    const words = 8 * Math.ceil((columns * region.stride) / 8);
    this.machine.grow((this.#end += words));
    this.machine.view(region.buffer, words).set(seededWords(new Uint8Array(32), region.buffer, words));
    return region;
  }

  code(code: Uint32Array): Region {
    const region = this.region(1, Math.ceil(code.length / 2));
    const { buffer, byteOffset } = this.machine.view(region.buffer, region.rows);
    new Uint32Array(buffer, byteOffset).set(code);
    return region;
  }
}

/** A call, and how many of the thing that is timed it does. */
type Workload = (bench: Bench) => [call: KernelCall, count: number];

const WORKLOADS: Record<string, Workload> = {
  'Multiplication (powers)': (bench) => [
    { kernel: 'powers', target: bench.region(1, HEIGHT), words: 1, starts: [1n], ratios: [GENERATOR] },
    HEIGHT,
  ],
  'Multiply-add in a matrix product': (bench) => {
    const [left, right] = [bench.region(64, 1024), bench.region(80, 1024)];
    const target = bench.region(right.columns, left.columns);
    return [{ kernel: 'dot', left, right, target }, left.columns * right.columns * left.rows];
  },
  'NTT of 2^16 words, on a coset': (bench) => {
    const [source, target] = [bench.region(10, HEIGHT + RANDOMIZERS), bench.region(10, HEIGHT)];
    return [{ kernel: 'evaluate', source, target, offset: GENERATOR }, target.columns];
  },
  'Tip5 permutation': (bench) => {
    const [source, state] = [bench.region(4 * RATE, 256), bench.region(6, 256)];
    return [{ kernel: 'absorb', source, state, first: false, last: false }, 4 * source.rows];
  },
  'One row of the constraints': (bench) => {
    const [circuit] = quotientParts();
    const call: KernelCall = {
      kernel: 'circuit',
      code: bench.code(circuit.code),
      codeLength: circuit.code.length,
      registers: circuit.registers,
      // The code has an operand for each constant, so it cannot have more constants than words.
      constants: bench.region(1, circuit.code.length),
      inputs: bench.region(circuit.inputs.length, 257),
      outputs: bench.region(circuit.outputs, 256),
    };
    return [call, call.outputs.rows];
  },
};

export interface KernelTime {
  readonly name: string;
  readonly nanoseconds: number;
}

/** For each kernel, the best of the calls made in `seconds`; the first ones run before the engine has optimised it. */
export function timeKernels(seconds = 1): KernelTime[] {
  return Object.entries(WORKLOADS).map(([name, workload]) => {
    const bench = new Bench();
    const [call, count] = workload(bench);
    // A page's clock has steps of 0.1 ms or more, so a sample repeats the call until it is long enough.
    const sample = (): number => {
      const start = performance.now();
      let calls = 0;
      do bench.machine.run(call);
      while (++calls && performance.now() - start < 5);
      return (performance.now() - start) / calls;
    };
    let best = sample();
    for (const end = performance.now() + 1000 * seconds; performance.now() < end;) best = Math.min(best, sample());
    return { name, nanoseconds: (1e6 * best) / count };
  });
}

function formatTime(nanoseconds: number): string {
  return nanoseconds < 999.5 ? `${nanoseconds.toPrecision(3)} ns` : `${Number((nanoseconds / 1000).toPrecision(3))} µs`;
}

export function benchKernels(): string {
  const rows = timeKernels().map(({ name, nanoseconds }) => [name, formatTime(nanoseconds)]);
  return alignColumns([['Wasm kernel, one thread', 'Time'], ...rows]);
}
