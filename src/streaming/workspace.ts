import { TritonError } from '../errors.js';
import { pauser } from '../steps.js';
import type { Device } from '../backend/device.js';
import type { MemoryLedger } from '../backend/memory-ledger.js';
import { allWhenSettled } from '../backend/settling.js';
import type { OpenColumnStore, StoreShape } from '../store/column-store.js';
import { DeviceTable } from './device-matrix.js';
import { Gatherer } from './gatherer.js';
import { HostTable, MAX_HOST_TABLE_WORDS } from './host-matrix.js';
import { JoinedTable } from './joined-matrix.js';
import { Lane, type LaneSizes, type WorkBuffer } from './feeder.js';
import { splitEvenly } from '../math/runs.js';
import { Spill } from './spill.js';
import { StoredTable } from './stored-matrix.js';
import type { Table } from './matrix.js';
import { TILE_COLUMNS, TiledTable, tilesCanMove } from './tiled-matrix.js';

export interface WorkspacePlan extends LaneSizes {
  /** How many of the devices are used. */
  readonly workers: number;
  /** With a store, tables go there unless they are asked to stay. An entry is a segment, a power of two long. */
  readonly store?: StoreShape;
  /** If given, wide tables of the host are tiles of this many rows, a power of two that fits every block of rows. */
  readonly tileRows?: number;
}

/** Marks a share of a job as queued. The rest is marked when the job returns. */
export type Step = (shareOfJob: number) => Promise<void>;

/** Below this, the calls for a block cost more than dividing the work gains. */
const LEAST_SHARED_ROWS = 64;

/** A GPU copies about this many words in the time that it takes to start a dispatch. */
const DISPATCH_WORDS = 2 ** 17;

/** What all parts of a workspace have in common. */
interface Resources {
  readonly lanes: readonly Lane[];
  readonly ledger: MemoryLedger;
  readonly gatherer: Gatherer;
  readonly spill: Spill | undefined;
  readonly tileRows: number | undefined;
  readonly tables: Table[];
}

/** The devices and tables of one computation, and the share of its progress that the holder accounts for. */
export class Workspace {
  readonly #resources: Resources;
  readonly #share: number;
  readonly #report: (share: number) => void;

  private constructor(resources: Resources, share: number, report: (share: number) => void) {
    this.#resources = resources;
    this.#share = share;
    this.#report = report;
  }

  static async open(
    devices: readonly Device[],
    ledger: MemoryLedger,
    plan: WorkspacePlan,
    openStore?: OpenColumnStore,
  ): Promise<Workspace> {
    const lanes: Lane[] = [];
    if (plan.store && !openStore) throw new TritonError('STORAGE_UNAVAILABLE', 'the plan needs storage, and has none');
    const store = plan.store && (await openStore?.(plan.store));
    try {
      for (const device of devices.slice(0, plan.workers)) lanes.push(new Lane(device, plan));
      const spill = plan.store && store && new Spill(store, plan.store, ledger);
      const tileRows = plan.tileRows && tilesCanMove() ? plan.tileRows : undefined;
      return new Workspace(
        { tileRows, lanes, ledger, gatherer: new Gatherer(devices[0]), spill, tables: [] },
        1,
        () => {},
      );
    } catch (error) {
      await store?.close();
      for (const lane of lanes) lane.close();
      throw error;
    }
  }

  get ledger(): MemoryLedger {
    return this.#resources.ledger;
  }

  get workers(): number {
    return this.#resources.lanes.length;
  }

  /** True on a GPU, and false on Wasm. */
  get devicesHoldTables(): boolean {
    return this.#resources.lanes[0].device.holdsTables;
  }

  /** Undefined where no table is tiled. */
  get tileRows(): number | undefined {
    return this.#resources.tileRows;
  }

  /** Saved blocks are aligned to this. */
  get segmentRows(): number {
    return this.#resources.spill?.segmentRows ?? 1;
  }

  /** The same workspace, for work that is this share of the present part's. */
  part(share: number, report = this.#report): Workspace {
    return new Workspace(this.#resources, this.#share * share, report);
  }

  /** The contents are unspecified. Where there is a store, it takes all but the first `residentColumns`. */
  table(label: string, columns: number, rows: number, residentColumns = 0): Table {
    const { lanes, ledger, gatherer, spill, tables } = this.#resources;
    const { device } = lanes[0];
    const resident = spill ? Math.min(columns, residentColumns) : columns;
    const partWords = device.holdsTables ? device.maxBufferWords : MAX_HOST_TABLE_WORDS;
    const first = tables.length;
    for (const { count } of splitEvenly(resident, Math.max(1, Math.floor(partWords / rows)))) {
      tables.push(
        device.holdsTables
          ? new DeviceTable(device, gatherer, count, rows, label)
          : new HostTable(ledger, count, rows, label),
      );
    }
    if (spill && resident < columns) tables.push(new StoredTable(spill, columns - resident, rows));
    return tables.length === first + 1 ? tables[first] : new JoinedTable(tables.slice(first));
  }

  /** A table of the trace's length, which workers borrow from where the plan has tiles. */
  wideTable(label: string, columns: number, rows: number, residentColumns = 0): Table {
    const { lanes, ledger, tileRows, tables } = this.#resources;
    if (!tileRows) return this.table(label, columns, rows, residentColumns);
    const first = tables.length;
    for (const { count } of splitEvenly(columns, TILE_COLUMNS))
      tables.push(new TiledTable(ledger, lanes[tables.length % lanes.length], count, rows, tileRows, label));
    return new JoinedTable(tables.slice(first));
  }

  /** How many columns of this length fit a lane's work buffer. */
  capacity(buffer: WorkBuffer, rows: number): number {
    return this.#resources.lanes[0].capacity(buffer, rows);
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
    return this.devicesHoldTables && !this.#resources.spill ? Math.floor(DISPATCH_WORDS / rows) : 0;
  }

  /** One pass: gives each job to the next lane that is free, and resolves when all that they saved can be loaded. */
  async each<Job>(jobs: readonly Job[], work: (job: Job, lane: Lane, step: Step) => Promise<void>): Promise<void> {
    const jobShare = this.#share / jobs.length;
    let next = 0;
    const outcomes = this.#resources.lanes.map(async (lane) => {
      try {
        while (next < jobs.length) {
          let left = 1;
          await work(jobs[next++], lane, (share) => {
            left -= share;
            return lane.step(share * jobShare, this.#report);
          });
          await lane.step(Math.max(0, left) * jobShare, this.#report);
        }
      } catch (error) {
        next = jobs.length;
        await lane.settle().catch(() => {});
        throw error;
      }
      await lane.settle();
    });
    // No lane may still be at work when a failure makes the caller free the tables.
    await allWhenSettled(outcomes);
  }

  /** A pass of one job. */
  alone(work: (lane: Lane, step: Step) => Promise<void>): Promise<void> {
    return this.each([work], (job, lane, step) => job(lane, step));
  }

  /** Resolves when the devices have done what is queued now. A GPU is not hurried, and more may be queued meanwhile. */
  async reached(): Promise<void> {
    await Promise.all(this.#resources.lanes.map((lane) => lane.reached()));
  }

  /** Deletes the store, and frees every table and work buffer. The devices zero theirs when they are reset. */
  async close(): Promise<void> {
    const { lanes, gatherer, spill, tables } = this.#resources;
    try {
      await spill?.close();
    } finally {
      // Zeroing a host table takes time in proportion to its size.
      const pauseIfDue = pauser();
      for (const table of tables.splice(0)) {
        await pauseIfDue();
        table.free();
      }
      gatherer.close();
      for (const lane of lanes) lane.close();
    }
  }
}
