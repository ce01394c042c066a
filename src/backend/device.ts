import type { BufferId, KernelCall, KernelName, Region } from './kernels.js';

/** Counted where it happens, since the device was opened or last reset. */
export interface DeviceCounters {
  bytesUploaded: number;
  bytesDownloaded: number;
  readbacks: number;
  submissions: number;
  /** Wall time in which the device had work queued. */
  busySeconds: number;
  /** Present where the device can time its kernels. */
  kernelSeconds?: Partial<Record<KernelName, number>>;
}

export function emptyCounters(): DeviceCounters {
  return { bytesUploaded: 0, bytesDownloaded: 0, readbacks: 0, submissions: 0, busySeconds: 0 };
}

/** Staging for reads and writes is taken in multiples of this, so each submission can waste up to that much. */
export const STAGING_GRAIN_WORDS = 2 ** 15;

/** A block of a matrix in an array of its own, column after column, which can be moved to a worker and back. */
export interface Tile {
  /** Unusable while it is lent. The device puts another array here when it gives the tile back. */
  words: BigUint64Array<ArrayBuffer>;
}

/** Whole tiles, one below the other, which take the place of a region from their `column` on. */
export interface TileStack {
  readonly tiles: readonly Tile[];
  readonly column: number;
}

export interface Loan {
  /** Until then, further calls may take the same tiles. */
  readonly started: boolean;
  /** Settles after the next `finish`. */
  readonly returned: Promise<void>;
}

/** A device in another thread, which takes tiles and does their copying and paging there. */
export interface Borrower {
  /** Like the device's `write` or `read`. */
  borrow(action: 'write' | 'read', region: Region, stack: TileStack): Loan;
  /** Zeroes tiles and gives their pages back to the system. They return empty. */
  discard(tiles: readonly Tile[]): void;
}

/** What a memory plan must know of a device. */
export interface DeviceTraits {
  /** Whether matrices should stay in the device's buffers (a GPU), or pass through them (a CPU worker). */
  readonly holdsMatrices: boolean;
  /** The largest buffer that `allocate` gives and every kernel can address. */
  readonly maxBufferWords: number;
}

/**
 * Memory and kernels behind one in-order queue: a GPU, or one Wasm instance. Calls take effect in the order made, and
 * only `read`, `finish` and `reset` wait. A failure surfaces as a `TritonError`, at once or from the next call that
 * waits. A device charges its `MemoryLedger` for all that it holds, its own constants, scratch and staging included.
 */
export interface Device extends DeviceTraits {
  readonly counters: Readonly<DeviceCounters>;

  /** The contents are unspecified. */
  allocate(words: number, label: string): BufferId;
  /** Calls already made may still use the buffer. */
  free(buffer: BufferId): void;

  /** Takes one array of `target.rows` words for each column. The caller may reuse the arrays at once. */
  write(target: Region, columns: readonly BigUint64Array[]): void;
  /** Fills one array for each column. Reads made in one synchronous run share one readback. */
  read(source: Region, columns: readonly BigUint64Array[]): Promise<void>;

  /** Absent where lending saves nothing. */
  readonly borrower?: Borrower;

  run(call: KernelCall): void;

  /** Starts all calls made so far, and resolves when they are done. Later calls may be made meanwhile. */
  finish(): Promise<void>;
  /** Like `finish`, but leaves it to the device when the calls start. Absent where starting them costs nothing. */
  reached?(): Promise<void>;
  /** Zeroes and frees every buffer, and zeroes the counters. Compiled code stays. */
  reset(): Promise<void>;
}
