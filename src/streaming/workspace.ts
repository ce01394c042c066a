import { TritonError } from '../errors.js';
import { pauser } from '../steps.js';
import type { Device } from '../backend/device.js';
import type { MemoryLedger } from '../backend/memory-ledger.js';
import { allWhenSettled } from '../backend/settling.js';
import type { OpenColumnStore, StoreShape } from '../store/column-store.js';
import { DeviceMatrix } from './device-matrix.js';
import { Gatherer } from './gatherer.js';
import { HostMatrix, MAX_HOST_MATRIX_WORDS } from './host-matrix.js';
import { JoinedMatrix } from './joined-matrix.js';
import { Feeder, type FeederSizes, type WorkBuffer, type WorkListener } from './feeder.js';
import { splitEvenly } from '../math/runs.js';
import { Spill } from './spill.js';
import { StoredMatrix } from './stored-matrix.js';
import type { Matrix } from './matrix.js';
import { TILE_COLUMNS, TiledMatrix, tilesCanMove } from './tiled-matrix.js';

export interface WorkspacePlan extends FeederSizes {
  /** How many of the devices are used. */
  readonly workers: number;
  /** With a store, matrices go there unless they are asked to stay. An entry is a segment, a power of two long. */
  readonly store?: StoreShape;
  /** If given, wide matrices of the host are tiles of this many rows, a power of two that fits every block of rows. */
  readonly tileRows?: number;
}

/** Below this, the calls for a block cost more than dividing the work gains. */
const LEAST_SHARED_ROWS = 64;

/** A GPU copies about this many words in the time that it takes to start a dispatch. */
const DISPATCH_WORDS = 2 ** 17;

/** What a workspace frees when it is closed, and what it makes matrices with. */
interface Resources {
  readonly feeders: readonly Feeder[];
  readonly ledger: MemoryLedger;
  readonly gatherer: Gatherer;
  readonly spill: Spill | undefined;
  readonly tileRows: number | undefined;
  readonly matrices: Matrix[];
}

/** The devices and matrices of one computation. */
export class Workspace {
  readonly #resources: Resources;

  private constructor(resources: Resources) {
    this.#resources = resources;
  }

  static async open(
    devices: readonly Device[],
    ledger: MemoryLedger,
    plan: WorkspacePlan,
    openStore?: OpenColumnStore,
  ): Promise<Workspace> {
    const feeders: Feeder[] = [];
    if (plan.store && !openStore) throw new TritonError('STORAGE_UNAVAILABLE', 'the plan needs storage, and has none');
    const store = plan.store && (await openStore?.(plan.store));
    try {
      for (const device of devices.slice(0, plan.workers)) feeders.push(new Feeder(device, plan));
      const spill = plan.store && store && new Spill(store, plan.store, ledger);
      const tileRows = plan.tileRows && tilesCanMove() ? plan.tileRows : undefined;
      return new Workspace({ tileRows, feeders, ledger, gatherer: new Gatherer(devices[0]), spill, matrices: [] });
    } catch (error) {
      await store?.close();
      for (const feeder of feeders) feeder.close();
      throw error;
    }
  }

  get ledger(): MemoryLedger {
    return this.#resources.ledger;
  }

  get workers(): number {
    return this.#resources.feeders.length;
  }

  /** True on a GPU, and false on Wasm. */
  get devicesHoldMatrices(): boolean {
    return this.#resources.feeders[0].device.holdsMatrices;
  }

  /** Undefined where no matrix is tiled. */
  get tileRows(): number | undefined {
    return this.#resources.tileRows;
  }

  /** Saved blocks are aligned to this. */
  get segmentRows(): number {
    return this.#resources.spill?.segmentRows ?? 1;
  }

  /** The most bytes that the store has held. */
  get storageBytes(): number {
    return this.#resources.spill?.store.peakBytes ?? 0;
  }

  /** The listener hears of the work that is queued from now on. */
  reportWorkTo(listener: WorkListener): void {
    for (const feeder of this.#resources.feeders) feeder.listener = listener;
  }

  /** The contents are unspecified. Where there is a store, it takes all but the first `residentColumns`. */
  matrix(label: string, columns: number, rows: number, residentColumns = 0): Matrix {
    const { feeders, ledger, gatherer, spill, matrices } = this.#resources;
    const { device } = feeders[0];
    const resident = spill ? Math.min(columns, residentColumns) : columns;
    const partWords = device.holdsMatrices ? device.maxBufferWords : MAX_HOST_MATRIX_WORDS;
    const first = matrices.length;
    for (const { count } of splitEvenly(resident, Math.max(1, Math.floor(partWords / rows)))) {
      matrices.push(
        device.holdsMatrices
          ? new DeviceMatrix(device, gatherer, count, rows, label)
          : new HostMatrix(ledger, count, rows, label),
      );
    }
    if (spill && resident < columns) matrices.push(new StoredMatrix(spill, columns - resident, rows));
    return matrices.length === first + 1 ? matrices[first] : new JoinedMatrix(matrices.slice(first));
  }

  /** A matrix of the trace's length, which workers borrow from where the plan has tiles. */
  wideMatrix(label: string, columns: number, rows: number, residentColumns = 0): Matrix {
    const { feeders, ledger, tileRows, matrices } = this.#resources;
    if (!tileRows) return this.matrix(label, columns, rows, residentColumns);
    const first = matrices.length;
    for (const { count } of splitEvenly(columns, TILE_COLUMNS))
      matrices.push(new TiledMatrix(ledger, feeders[matrices.length % feeders.length], count, rows, tileRows, label));
    return new JoinedMatrix(matrices.slice(first));
  }

  /** How many columns of this length fit a feeder's work buffer. */
  capacity(buffer: WorkBuffer, rows: number): number {
    return this.#resources.feeders[0].capacity(buffer, rows);
  }

  /** The longest block, a power of two up to `rows`, that `fits`. Never shorter than a segment. */
  blockRows(rows: number, fits: (blockRows: number) => boolean): number {
    let block = this.segmentRows;
    while (block < rows && fits(2 * block)) block *= 2;
    return Math.min(block, rows);
  }

  /** Like `blockRows`, for blocks that are jobs: short enough that each worker gets several. */
  sharedBlockRows(rows: number, fits: (blockRows: number) => boolean): number {
    const { tileRows = Infinity } = this.#resources;
    const least = rows >= 2 * this.workers * tileRows ? tileRows : LEAST_SHARED_ROWS;
    const limit = this.workers === 1 ? Infinity : Math.max(least, rows / (4 * this.workers));
    return this.blockRows(rows, (block) => block <= limit && fits(block));
  }

  /** The widest chunk of columns that, as a job, leaves each worker several. */
  sharedColumns(columns: number): number {
    return this.workers === 1 ? Infinity : Math.ceil(columns / (4 * this.workers));
  }

  /** How many unwanted columns of this length cost less than another call for the wanted ones after them. */
  bridgeableColumns(rows: number): number {
    return this.devicesHoldMatrices && !this.#resources.spill ? Math.floor(DISPATCH_WORDS / rows) : 0;
  }

  /** One pass: gives each job to the next feeder that is free, and resolves when all that they saved can be loaded. */
  async each<Job>(jobs: readonly Job[], work: (job: Job, feeder: Feeder) => Promise<void>): Promise<void> {
    let next = 0;
    const outcomes = this.#resources.feeders.map(async (feeder) => {
      try {
        while (next < jobs.length) {
          await work(jobs[next++], feeder);
          await feeder.checkpoint();
        }
      } catch (error) {
        next = jobs.length;
        await feeder.settle().catch(() => {});
        throw error;
      }
      await feeder.settle();
    });
    // No feeder may still be at work when a failure makes the caller free the matrices.
    await allWhenSettled(outcomes);
  }

  /** A pass of one job. */
  alone(work: (feeder: Feeder) => Promise<void>): Promise<void> {
    return this.each([work], (job, feeder) => job(feeder));
  }

  /** Resolves when the devices have done what is queued now. A GPU is not hurried, and more may be queued meanwhile. */
  async reached(): Promise<void> {
    await Promise.all(this.#resources.feeders.map((feeder) => feeder.reached()));
  }

  /** Deletes the store, and frees every matrix and work buffer. The devices zero theirs when they are reset. */
  async close(): Promise<void> {
    const { feeders, gatherer, spill, matrices } = this.#resources;
    try {
      await spill?.close();
    } finally {
      // Zeroing a host matrix takes time in proportion to its size.
      const pauseIfDue = pauser();
      for (const matrix of matrices.splice(0)) {
        await pauseIfDue();
        matrix.free();
      }
      gatherer.close();
      for (const feeder of feeders) feeder.close();
    }
  }
}
