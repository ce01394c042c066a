import type { Device } from '../../backend/device.js';
import { sliceRows, type Region } from '../../backend/kernels.js';
import { CAPACITY, RATE } from '../../hash/tip5-constants.js';
import { GENERATOR } from '../../math/field.js';
import type { DeviceSpeed } from '../protocol.js';

const LEAST_ROWS = 2 ** 11;
/** Enough threads for a large GPU, in 13 MiB. */
const MOST_ROWS = 2 ** 16;
const MOST_REPEATS = 64;

/** A GPU's run is lengthened until it takes this long, and this many times as long as an empty wait. */
const GPU_SECONDS = 0.03;
const GPU_WAITS = 3;

/** Wasm's runs are short and many: the first are not yet optimized, and other threads may take the core during any. */
const WASM_RUNS = 32;

/** Times what a commitment does, which is most of a proof: extending columns to a coset, and hashing their rows. */
export async function timeDevice(device: Device): Promise<DeviceSpeed> {
  try {
    const run = prepareRun(device, device.holdsMatrices ? Math.min(MOST_ROWS, largestRows(device)) : LEAST_ROWS);
    const secondsPerWait = await best(2, () => run(1, 0));
    let rows = Math.min(LEAST_ROWS, run.rows);
    let repeats = 1;
    const enough = Math.max(GPU_SECONDS, GPU_WAITS * secondsPerWait);
    while (device.holdsMatrices && repeats < MOST_REPEATS && (await run(rows, repeats)) < enough) {
      if (rows < run.rows) rows = Math.min(8 * rows, run.rows);
      else repeats *= 4;
    }
    const seconds = await best(device.holdsMatrices ? 2 : WASM_RUNS, () => run(rows, repeats));
    // A coarse timer can make the run seem no longer than a wait.
    const working = Math.max(seconds - secondsPerWait, seconds / 4);
    return { secondsPerWord: working / (repeats * rows * RATE), secondsPerWait };
  } finally {
    await device.reset();
  }
}

function largestRows({ maxBufferWords }: Device): number {
  return 2 ** Math.floor(Math.log2(maxBufferWords / RATE));
}

/**
 * Fills buffers for up to `rows` rows. Returns a function that runs the kernels on them, and gives the seconds taken.
 */
function prepareRun(
  device: Device,
  rows: number,
): ((rows: number, repeats: number) => Promise<number>) & { rows: number } {
  const [coefficients, values, state] = [RATE, RATE, CAPACITY].map((columns): Region => {
    const target = { buffer: device.allocate(columns * rows, 'the timed run'), offset: 0, columns, rows, stride: rows };
    const ratios = Array<bigint>(columns).fill(GENERATOR);
    device.run({ kernel: 'powers', target, words: 1, starts: ratios, ratios });
    return target;
  });
  const run = async (usedRows: number, repeats: number): Promise<number> => {
    const [source, target, digests] = [coefficients, values, state].map((region) => sliceRows(region, 0, usedRows));
    const start = performance.now();
    for (let done = 0; done < repeats; done++) {
      device.run({ kernel: 'evaluate', source, target, offset: GENERATOR });
      device.run({ kernel: 'absorb', source: target, state: digests, first: true, last: false });
    }
    await device.read({ ...state, columns: 1, rows: 1 }, [new BigUint64Array(1)]);
    return (performance.now() - start) / 1000;
  };
  return Object.assign(run, { rows });
}

async function best(runs: number, run: () => Promise<number>): Promise<number> {
  let least = Infinity;
  for (let done = 0; done < runs; done++) least = Math.min(least, await run());
  return least;
}
