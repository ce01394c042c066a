import { complete } from '../../steps.js';
import {
  emptyCounters,
  STAGING_GRAIN_WORDS,
  type Borrower,
  type Device,
  type DeviceCounters,
  type Loan,
  type Tile,
  type TileStack,
} from '../device.js';
import type { BufferId, KernelCall, KernelName, Region } from '../kernels.js';
import type { MemoryLedger } from '../memory-ledger.js';
import { Arena } from './arena.js';
import { copyTransfer, type Batch, type BatchResult, type ExecuteBatch, type Transfer } from './batch.js';
import { createExecutor } from './executor.js';
import { MACHINE_BASE_BYTES, scratchBytes } from './footprint.js';

/** A batch that is being recorded, and the reads that wait for it. */
interface OpenBatch extends Batch {
  words: number;
  readonly reads: { transfer: Transfer; columns: readonly BigUint64Array[] }[];
  /** The tiles that go with it, and the number of each. */
  readonly tiles: Map<Tile, number>;
  loan?: { started: boolean; returned: Promise<void>; follow(sent: Promise<void>): void };
}

/**
 * Records calls and sends them in batches to a Wasm machine, in this thread or another. Addresses are handed out here,
 * so the ledger knows the size of the machine's memory before it grows.
 */
export class WasmDevice implements Device, Borrower {
  readonly borrower: Borrower = this;
  readonly holdsMatrices = false;
  /** Three such buffers and the scratch stay below the 4 GiB of a Wasm memory. */
  readonly maxBufferWords = 2 ** 27;
  counters: DeviceCounters = emptyCounters();

  readonly #execute: ExecuteBatch;
  readonly #ledger: MemoryLedger;
  #arena = new Arena();
  #arenaWords = 0;
  #largestTransform = 0;
  #machineBytes = 0;
  #slabBytes = 0;
  #spareSlabs: BigUint64Array<ArrayBuffer>[] = [];
  #open: OpenBatch = openBatch();
  /** Settles after every batch sent so far, and keeps the first failure. */
  #sent: Promise<void> = Promise.resolve();
  #running = 0;
  #busySince = 0;

  constructor(execute: ExecuteBatch, ledger: MemoryLedger) {
    this.#execute = execute;
    this.#ledger = ledger;
  }

  allocate(words: number, label: string): BufferId {
    const address = this.#arena.take(words);
    if (address + words <= this.#arenaWords) return address;
    try {
      this.#chargeMachine(address + words, this.#largestTransform, label);
    } catch (error) {
      this.#arena.give(address);
      throw error;
    }
    this.#open.commands.push({ action: 'grow', words: this.#arenaWords });
    return address;
  }

  free(buffer: BufferId): void {
    this.#arena.give(buffer);
  }

  write(target: Region, columns: readonly BigUint64Array[]): void {
    copyTransfer(this.#record('write', target), this.#open.slabs, (column) => columns[column], 'into slabs');
    this.counters.bytesUploaded += 8 * target.columns * target.rows;
  }

  async read(source: Region, columns: readonly BigUint64Array[]): Promise<void> {
    this.#open.reads.push({ transfer: this.#record('read', source), columns });
    this.counters.bytesDownloaded += 8 * source.columns * source.rows;
    // Lets the other reads of this synchronous run join the batch.
    await Promise.resolve();
    await this.finish();
  }

  borrow(action: 'write' | 'read', region: Region, { tiles, column }: TileStack): Loan {
    this.#open.commands.push({ action: `${action} tiles`, region, tiles: this.#enclose(tiles), column });
    this.counters[action === 'write' ? 'bytesUploaded' : 'bytesDownloaded'] += 8 * region.columns * region.rows;
    return (this.#open.loan ??= openLoan());
  }

  discard(tiles: readonly Tile[]): void {
    this.#open.commands.push({ action: 'discard', tiles: this.#enclose(tiles) });
  }

  run(call: KernelCall): void {
    if ((call.kernel === 'evaluate' || call.kernel === 'interpolate') && call.target.rows > this.#largestTransform) {
      this.#chargeMachine(this.#arenaWords, call.target.rows, 'the twiddle factors');
    }
    this.#open.commands.push({ action: 'run', call });
  }

  finish(): Promise<void> {
    if (this.#open.commands.length > 0) {
      const done = this.#send(this.#open);
      this.#open.loan?.follow(done);
      this.#open = openBatch();
      done.catch(() => {});
      this.#sent = this.#sent.then(() => done);
    }
    return this.#sent;
  }

  async reset(): Promise<void> {
    await this.finish().catch(() => {});
    for (const slab of this.#spareSlabs) slab.fill(0n);
    this.#ledger.release(this.#machineBytes + this.#slabBytes);
    this.#spareSlabs = [];
    this.#arena = new Arena();
    this.#arenaWords = this.#largestTransform = this.#machineBytes = this.#slabBytes = 0;
    this.#sent = Promise.resolve();
    this.counters = emptyCounters();
    await this.#execute({ commands: [{ action: 'wipe' }], slabs: [] });
  }

  #chargeMachine(arenaWords: number, largestTransform: number, label: string): void {
    const bytes = MACHINE_BASE_BYTES + 8 * arenaWords + scratchBytes(Math.max(1, largestTransform));
    this.#ledger.charge(bytes - this.#machineBytes, label);
    this.#machineBytes = bytes;
    this.#arenaWords = arenaWords;
    this.#largestTransform = largestTransform;
  }

  #record(action: Transfer['action'], region: Region): Transfer {
    const batch = this.#open;
    const end = batch.words + region.columns * region.rows;
    while (batch.slabs.length * STAGING_GRAIN_WORDS < end) batch.slabs.push(this.#spareSlabs.pop() ?? this.#newSlab());
    const transfer = { action, region, position: batch.words };
    batch.words = end;
    batch.commands.push(transfer);
    return transfer;
  }

  /** The numbers of the tiles in the open batch. */
  #enclose(tiles: readonly Tile[]): number[] {
    const numbers = this.#open.tiles;
    for (const tile of tiles) if (!numbers.has(tile)) numbers.set(tile, numbers.size);
    return tiles.map((tile) => numbers.get(tile)!);
  }

  #newSlab(): BigUint64Array<ArrayBuffer> {
    this.#ledger.charge(8 * STAGING_GRAIN_WORDS, 'staging');
    this.#slabBytes += 8 * STAGING_GRAIN_WORDS;
    return new BigUint64Array(STAGING_GRAIN_WORDS);
  }

  async #send({ commands, slabs, reads, tiles }: OpenBatch): Promise<void> {
    const lent = [...tiles.keys()].reverse();
    this.counters.submissions++;
    if (reads.length > 0) this.counters.readbacks++;
    if (this.#running++ === 0) this.#busySince = performance.now();
    let result: BatchResult;
    try {
      result = await this.#execute({ commands, slabs: [...slabs, ...lent.map(({ words }) => words)] });
    } finally {
      if (--this.#running === 0) this.counters.busySeconds += (performance.now() - this.#busySince) / 1000;
    }
    lent.forEach((tile, index) => (tile.words = result.slabs[slabs.length + index]));
    this.#spareSlabs.push(...result.slabs.slice(0, slabs.length));
    for (const { transfer, columns } of reads) {
      copyTransfer(transfer, result.slabs, (column) => columns[column], 'out of slabs');
    }
    const total = (this.counters.kernelSeconds ??= {});
    for (const [kernel, seconds] of Object.entries(result.kernelSeconds) as [KernelName, number][]) {
      total[kernel] = (total[kernel] ?? 0) + seconds;
    }
  }
}

function openBatch(): OpenBatch {
  return { commands: [], slabs: [], words: 0, reads: [], tiles: new Map() };
}

function openLoan(): NonNullable<OpenBatch['loan']> {
  let settle!: (sent: Promise<void>) => void;
  return {
    started: false,
    returned: new Promise((resolve) => (settle = resolve)),
    follow(sent) {
      this.started = true;
      settle(sent);
    },
  };
}

/** A device whose kernels run in the calling thread. */
export function openLocalWasmDevice(ledger: MemoryLedger): Device {
  const execute = createExecutor();
  return new WasmDevice(async (batch) => complete(execute(batch)), ledger);
}
