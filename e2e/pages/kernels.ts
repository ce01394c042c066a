import { MDS_FIRST_COLUMN, STATE_WORDS } from '../../src/hash/tip5-constants.js';
import { base, P } from '../../src/math/field.js';
import {
  absorbCases,
  atLargest,
  circuitCases,
  copyCases,
  dotCases,
  evaluateCases,
  firstDifference,
  foldCases,
  interpolateCases,
  kernelCases,
  merkleCases,
  powersCases,
  scanCases,
  sideBySideScanCases,
  type KernelCase,
} from '../../test/support/kernel-cases.js';
import { DOT_PART_ROWS, NARROW_LEVEL } from '../../src/backend/webgpu/planner.js';
import {
  DOT_LEFT,
  DOT_RIGHT,
  MDS_CENTRE,
  SCAN_RUN,
  SERIES_COLUMNS,
  SERIES_ROWS,
  THREADS,
} from '../../src/backend/webgpu/geometry.js';
import { openDevice, spy, type DeviceOptions } from './webgpu.js';

const HALF_WORDS = [0n, 1n, 2n, 0xffffn, 0x10000n, 0x80000000n, 0xffff0000n, 0xfffffffen, 0xffffffffn];

/** Those from p up never lie in a buffer, but they do pass between the steps of a kernel. */
const EDGE_WORDS = HALF_WORDS.flatMap((high) => HALF_WORDS.map((low) => (high << 32n) | low));

/** Random operands take the rarer carries of a reduction once in 2^32 times. */
const carryCases: KernelCase[] = [
  {
    name: 'addScaled, every triple of edge words',
    run(f) {
      const source = f.column(BigUint64Array.from(EDGE_WORDS.flatMap((word) => EDGE_WORDS.map(() => word))));
      const addends = BigUint64Array.from(EDGE_WORDS.flatMap(() => EDGE_WORDS));
      for (const factor of EDGE_WORDS) {
        const words = addends.length;
        const target = { buffer: f.device.allocate(words, 'sums'), offset: 0, columns: 1, rows: words, stride: words };
        f.device.write(target, [addends]);
        f.run({ kernel: 'addScaled', source, target, factor });
        // One word for each factor keeps the comparison small, and still depends on every sum.
        f.run({ kernel: 'evaluate', source: target, target: f.region(1, 1), offset: f.generic() });
        f.device.free(target.buffer);
      }
    },
  },
  {
    name: 'absorb, edge words in Montgomery form',
    run(f) {
      const unit = base.inverse(2n ** 64n % P);
      const source = f.region(10, EDGE_WORDS.length);
      const column = BigUint64Array.from(EDGE_WORDS, (word) => (word * unit) % P);
      f.device.write(source, Array(10).fill(column));
      f.run({ kernel: 'absorb', source, state: f.region(6, source.rows), first: true, last: false });
    },
  },
  {
    name: "absorb, limbs at which a row of Tip5's centred matrix is largest and least",
    run(f) {
      // The words 4 to 15 reach the matrix as seventh powers. The lookup keeps bytes that are all zeros or all ones.
      const root = (4n * (P - 1n) + 1n) / 7n;
      const unit = base.inverse(2n ** 64n % P);
      const rows = 2 * STATE_WORDS;
      const columns = Array.from({ length: STATE_WORDS }, (_, column) =>
        BigUint64Array.from({ length: rows }, (__, row) => {
          const above = MDS_FIRST_COLUMN[(rows + row - column) % STATE_WORDS] > MDS_CENTRE;
          if (above !== row < STATE_WORDS) return 0n;
          return column < 4 ? base.mul(P - 1n, unit) : base.pow(base.mul(P - 2n, unit), root);
        }),
      );
      const [source, state] = [f.region(10, rows), f.region(6, rows)];
      f.device.write(source, columns.slice(0, 10));
      f.device.write(state, columns.slice(10));
      f.run({ kernel: 'absorb', source, state, first: false, last: false });
    },
  },
];

/** Claims so many registers that the scratch holds those of 33 workgroups at most, and of one at tiny limits. */
function withManyRegisters({ name, run }: KernelCase): KernelCase {
  return {
    name: `${name}, in full scratch`,
    run(f) {
      f.run = (call) => f.device.run(call.kernel === 'circuit' ? { ...call, registers: 1000 } : call);
      run(f);
    },
  };
}

function around(size: number) {
  return [size - 1, size, size + 1];
}

/** Both sides of a workgroup, a series' block, each level of a scan, the fast registers and a run between carries. */
const splitCases = [
  ...around(THREADS).flatMap((rows) => [...copyCases([1, rows, 1, 1]), ...absorbCases([rows, 4])]),
  ...around(SERIES_ROWS).flatMap((rows) => [...powersCases([3, 1, rows]), ...foldCases([2, rows])]),
  ...[1, 2, 3].flatMap((levels) => scanCases(around(SCAN_RUN ** levels))),
  ...[2, 3, 16, 17].flatMap((registers) => circuitCases([THREADS + 1, registers, 30])),
  ...circuitCases([33 * THREADS + 1, 20, 5]).map(withManyRegisters),
  ...atLargest([16, DOT_PART_ROWS.least].flatMap(around).flatMap((rows) => dotCases([3, 4, rows]))),
  ...dotCases([DOT_LEFT, DOT_RIGHT, 5], [2 * DOT_LEFT + 1, DOT_RIGHT + 1, DOT_PART_ROWS.least + 2]),
  ...powersCases([1, SERIES_COLUMNS + 1, 3], [3, SERIES_COLUMNS / 3 + 1, 2], [3, 2, SERIES_ROWS + 1]),
  ...merkleCases([2 * THREADS], [4 * THREADS]),
  ...sideBySideScanCases([2, 1], [3, SCAN_RUN + 1], [20, SCAN_RUN ** 2 + 1]),
  ...evaluateCases([129, 3, 2], [9, 255, 256], [9, 257, 256], [2, 1000, 1], [2, 37, 8]),
];

/** Two passes and three, a dot product in many parts, and a tree with a wide level. */
const longCases = [
  ...evaluateCases([1, 2 ** 16 + 105, 2 ** 16], [1, 300, 2 ** 17]),
  ...interpolateCases([1, 2 ** 16]),
  ...atLargest(dotCases([1, 1, 2 ** 16 + 1])),
  ...merkleCases([4 * NARROW_LEVEL]),
];

/** Runs the suite, and tells what the device was asked for. */
export async function runCases(options: DeviceOptions, long: boolean) {
  const used = { widestGrid: 0, tallestGrid: 0, largestBinding: 0 };
  spy(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', (size) => {
    used.widestGrid = Math.max(used.widestGrid, size[0] as number);
    used.tallestGrid = Math.max(used.tallestGrid, size[1] as number);
  });
  spy(GPUDevice.prototype, 'createBuffer', (_, result) => {
    const { usage, size } = result as GPUBuffer;
    if (usage & GPUBufferUsage.STORAGE) used.largestBinding = Math.max(used.largestBinding, size);
  });
  const { device } = await openDevice(options);
  const cases = [...kernelCases, ...carryCases, ...splitCases, ...(long ? longCases : [])];
  const differences = [];
  for (const kernelCase of cases) differences.push(await firstDifference(kernelCase, device));
  device.close();
  return { cases: cases.length, differences: differences.filter((difference) => difference !== null), ...used };
}
