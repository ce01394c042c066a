import { STAGING_GRAIN_WORDS, type Device } from '../backend/device.js';
import { workOf } from '../backend/kernel-work.js';
import { sliceColumns, sliceRows, type BufferId, type KernelCall, type Region } from '../backend/kernels.js';
import { allWhenSettled } from '../backend/settling.js';
import { splitEvenly } from '../math/runs.js';

/** A kernel may not write a buffer that it reads, and `scan` writes two, so a feeder has three. */
export type WorkBuffer = 'input' | 'output' | 'state';

export interface FeederSizes {
  readonly workWords: Readonly<Record<WorkBuffer, number>>;
  /** The most words in one transfer between host and device; a power of two. */
  readonly pieceWords: number;
}

/** Bytecode with the constants that its challenges give. */
export interface BoundCode {
  readonly code: Uint32Array;
  readonly registers: number;
  readonly constants: BigUint64Array;
}

/** Enough for each circuit of the prover. A longer one gets a larger buffer. */
export const CODE_WORDS = 2 ** 16;

/** Is told of work, in the unit of `workOf`, once a device has done it. */
export interface WorkListener {
  report(work: number): void;
  /** A GPU is asked how far it has come only after this much. A Wasm worker is asked at every checkpoint. */
  readonly gpuInterval: number;
}

/**
 * The words from one column to the next: an odd number of cache lines, so that the cells of one row do not compete for
 * one cache set.
 */
export function strideOf(rows: number): number {
  return (Math.ceil(rows / 8) | 1) * 8;
}

/** The staging that may be in use at once. Two pieces: one for the device to work on, and the next. */
function windowWords(pieceWords: number): number {
  return 2 * pieceWords + 4 * STAGING_GRAIN_WORDS;
}

/** The most staging that a feeder makes a Wasm device hold. */
export function stagingWords(pieceWords: number): number {
  return windowWords(pieceWords) + 2 * STAGING_GRAIN_WORDS;
}

/** One device, its work buffers, and the pace at which it is fed: ahead of the device, within bounded staging. */
export class Feeder {
  readonly device: Device;
  readonly sizes: FeederSizes;
  listener: WorkListener = { report() {}, gpuInterval: Infinity };
  readonly #work: Record<WorkBuffer, BufferId>;
  #codeBuffer: BufferId;
  #codeWords: number;
  #loaded: BoundCode | undefined;

  /** Started and not yet waited for, oldest first, with the staging that each holds. */
  readonly #started: { done: Promise<unknown>; words: number }[] = [];
  #stagedWords = 0;
  #openWords = 0;
  #openSaves: Promise<void>[] = [];
  #saves: Promise<void>[] = [];
  #unreportedWork = 0;

  constructor(device: Device, sizes: FeederSizes) {
    this.device = device;
    this.sizes = sizes;
    const allocate = (name: WorkBuffer): BufferId => device.allocate(sizes.workWords[name], `the ${name} buffer`);
    this.#work = { input: allocate('input'), output: allocate('output'), state: allocate('state') };
    this.#codeWords = Math.min(CODE_WORDS, device.maxBufferWords);
    this.#codeBuffer = device.allocate(this.#codeWords, 'bytecode');
  }

  /** How many columns of this length fit a work buffer. */
  capacity(buffer: WorkBuffer, rows: number): number {
    return Math.floor(this.sizes.workWords[buffer] / strideOf(rows));
  }

  /** The start of a work buffer, in this shape. */
  region(buffer: WorkBuffer, columns: number, rows: number): Region {
    if (columns > this.capacity(buffer, rows)) {
      throw new RangeError(`${columns} columns of ${rows} rows do not fit the ${buffer} buffer`);
    }
    return { buffer: this.#work[buffer], offset: 0, columns, rows, stride: strideOf(rows) };
  }

  run(call: KernelCall): void {
    this.#unreportedWork += workOf(call);
    this.device.run(call);
  }

  async runCode(bound: BoundCode, inputs: Region, outputs: Region): Promise<void> {
    const packedWords = Math.ceil(bound.code.length / 2);
    const words = packedWords + Math.max(1, bound.constants.length);
    if (words > this.#codeWords) {
      this.device.free(this.#codeBuffer);
      this.#codeBuffer = this.device.allocate(words, 'bytecode');
      this.#codeWords = words;
      this.#loaded = undefined;
    }
    const whole: Region = { buffer: this.#codeBuffer, offset: 0, columns: 1, rows: words, stride: words };
    const [code, constants] = [sliceRows(whole, 0, packedWords), sliceRows(whole, packedWords, words - packedWords)];
    if (bound.code !== this.#loaded?.code) {
      const packed = new BigUint64Array(packedWords);
      new Uint32Array(packed.buffer).set(bound.code);
      await this.upload(code, () => packed);
    }
    if (bound !== this.#loaded && bound.constants.length > 0) await this.upload(constants, () => bound.constants);
    this.#loaded = bound;
    const { registers } = bound;
    this.run({ kernel: 'circuit', code, codeLength: bound.code.length, registers, constants, inputs, outputs });
  }

  /** The arrays may be reused when this resolves. */
  async upload(target: Region, columnAt: (column: number) => BigUint64Array): Promise<void> {
    // A GPU's answers can be late, so a third piece may be on its way there.
    const leeway = this.device.holdsMatrices ? this.sizes.pieceWords : 0;
    for (const [piece, arrays] of this.#pieces(target, columnAt)) {
      await this.reserve(piece.columns * piece.rows, leeway);
      this.device.write(piece, arrays);
    }
  }

  /** The arrays are filled when `settle` resolves. */
  async download(source: Region, columnAt: (column: number) => BigUint64Array): Promise<void> {
    for (const [piece, arrays] of this.#pieces(source, columnAt)) {
      await this.startSave(piece.columns * piece.rows, () => this.device.read(piece, arrays));
    }
  }

  /** Waits until there is staging for a transfer of at most one piece. */
  async reserve(words: number, leeway = 0): Promise<void> {
    const overflows = (): boolean => this.#stagedWords + words > windowWords(this.sizes.pieceWords) + leeway;
    if (overflows()) this.flush();
    while (overflows() && this.#started.length > 0) await this.#retire();
    this.#stagedWords += words;
    this.#openWords += words;
  }

  /** Starts a task that reads `words` from the device, and holds their staging until it is done. */
  async startSave(words: number, save: () => Promise<void>): Promise<void> {
    await this.reserve(words + STAGING_GRAIN_WORDS);
    const done = save();
    done.catch(() => {});
    this.#openSaves.push(done);
    this.#saves.push(done);
  }

  /** Makes `settle` wait for tiles that the device has borrowed. */
  awaitReturn(returned: Promise<void>): void {
    returned.catch(() => {});
    this.#saves.push(returned);
  }

  /** Starts what is queued, so that borrowed tiles come back. */
  flush(): void {
    void this.#start();
  }

  /** Starts what is queued, and reports its work once the device has done it. Long jobs call this now and then. */
  async checkpoint(): Promise<void> {
    const [listener, work] = [this.listener, this.#unreportedWork];
    if (this.device.holdsMatrices && work < listener.gpuInterval) return;
    this.#unreportedWork = 0;
    this.#start(this.#unhurried())
      .then(() => listener.report(work))
      .catch(() => {});
    // A worker takes its next job only when it is about to need one, so that a faster worker takes more.
    while (!this.device.holdsMatrices && this.#started.length > 1) await this.#retire();
  }

  /** Waits until all that was saved can be loaded by any feeder. */
  async settle(): Promise<void> {
    if (this.#saves.length > 0) this.device.finish().catch(() => {});
    await allWhenSettled(this.#saves.splice(0));
  }

  /** Resolves when the device has done what is queued now. Work since the last checkpoint is never reported. */
  async reached(): Promise<void> {
    this.#unreportedWork = 0;
    await this.#start(this.#unhurried());
  }

  close(): void {
    for (const buffer of [...Object.values(this.#work), this.#codeBuffer]) this.device.free(buffer);
  }

  #unhurried(): Promise<void> {
    return this.device.reached?.() ?? this.device.finish();
  }

  #start(passed = this.device.finish()): Promise<unknown> {
    const done = Promise.all([passed, ...this.#openSaves]);
    done.catch(() => {});
    const waste = this.#openWords > 0 ? STAGING_GRAIN_WORDS : 0;
    this.#started.push({ done, words: this.#openWords + waste });
    this.#stagedWords += waste;
    this.#openWords = 0;
    this.#openSaves = [];
    return done;
  }

  async #retire(): Promise<void> {
    const [{ done, words }] = this.#started.splice(0, 1);
    await done;
    this.#stagedWords -= words;
  }

  *#pieces(region: Region, columnAt: (column: number) => BigUint64Array): Iterable<[Region, BigUint64Array[]]> {
    const { pieceWords } = this.sizes;
    for (const rows of splitEvenly(region.rows, pieceWords)) {
      for (const columns of splitEvenly(region.columns, Math.floor(pieceWords / rows.count))) {
        const arrays = Array.from({ length: columns.count }, (_, column) => {
          const words = columnAt(columns.first + column);
          return words.length === rows.count ? words : words.subarray(rows.first, rows.first + rows.count);
        });
        yield [sliceRows(sliceColumns(region, columns.first, columns.count), rows.first, rows.count), arrays];
      }
    }
  }
}
