// Gives the WebGPU device's reads their true words. Each buffer has a fingerprint of the calls and uploads that made its
// contents, by which a read is found again: a run that left out a call would find nothing, and so make no valid proof.
import type { Device } from '../../../src/backend/device.js';
import type { BufferId, KernelCall, Region } from '../../../src/backend/kernels.js';
import { MemoryLedger } from '../../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../../src/backend/wasm/device.js';
import { record, recorded } from './recordings.js';
import { shared } from './setup.js';

type Read = readonly [key: string, columns: readonly BigUint64Array[]];

/** Of one upload. Hashing every word of a large one would add to the host's time. */
const SAMPLED_WORDS = 2 ** 16;

const fingerprints = new Map<BufferId, number>();

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function mixRegion(hash: number, { buffer, offset, columns, rows }: Region): number {
  return mix(mix(mix(mix(hash, fingerprints.get(buffer) ?? 0), offset), columns), rows);
}

function noteUpload(target: Region, columns: readonly BigUint64Array[]): void {
  const step = 2 * Math.ceil((target.columns * target.rows) / SAMPLED_WORDS);
  let hash = mixRegion(1, target);
  for (const { buffer, byteOffset, length } of columns) {
    const halves = new Uint32Array(buffer, byteOffset, 2 * length);
    for (let at = 0; at < halves.length; at += step) hash = mix(hash, halves[at]);
  }
  fingerprints.set(target.buffer, hash);
}

function isRegion(value: unknown): value is Region {
  return typeof value === 'object' && value !== null && 'stride' in value;
}

function noteCall(call: KernelCall): void {
  const regions = Object.values(call).filter(isRegion);
  const hash = regions.reduce(mixRegion, call.kernel === 'gather' ? (fingerprints.get(call.source) ?? 0) : 2);
  for (const { buffer } of regions) fingerprints.set(buffer, hash);
}

/** The Wasm kernels, which follow the GPU's calls under its buffer numbers. */
class Follower {
  readonly #device: Device = openLocalWasmDevice(new MemoryLedger());
  readonly #buffers = new Map<BufferId, BufferId>();

  allocate(buffer: BufferId, words: number): void {
    this.#buffers.set(buffer, this.#device.allocate(words, 'a recorded buffer'));
  }

  free(buffer: BufferId): void {
    this.#device.free(this.#buffers.get(buffer)!);
    this.#buffers.delete(buffer);
  }

  write(target: Region, columns: readonly BigUint64Array[]): void {
    this.#device.write(this.#own(target), columns);
  }

  run(call: KernelCall): void {
    const entries = Object.entries(call).map(([name, value]) => [name, isRegion(value) ? this.#own(value) : value]);
    const source = call.kernel === 'gather' && { source: this.#buffers.get(call.source) };
    this.#device.run({ ...Object.fromEntries(entries), ...source });
  }

  async read(key: string, source: Region): Promise<Read[1]> {
    const columns = Array.from({ length: source.columns }, () => new BigUint64Array(source.rows));
    await this.#device.read(this.#own(source), columns);
    record('reads', [key, columns]);
    return columns;
  }

  #own(region: Region): Region {
    return { ...region, buffer: this.#buffers.get(region.buffer)! };
  }
}

/** Changes the device, of which a thread may have only one. */
export function withReplayedReads(device: Device): Device {
  const follower = shared().setup.mode === 'record' ? new Follower() : undefined;
  const reads = new Map(follower ? [] : recorded<Read>('reads'));
  const { allocate, free, write, run, read } = device;
  device.allocate = function (words, label): BufferId {
    const buffer = allocate.call(this, words, label);
    fingerprints.delete(buffer);
    follower?.allocate(buffer, words);
    return buffer;
  };
  device.free = function (buffer): void {
    follower?.free(buffer);
    free.call(this, buffer);
  };
  device.write = function (target, columns): void {
    noteUpload(target, columns);
    follower?.write(target, columns);
    write.call(this, target, columns);
  };
  device.run = function (call): void {
    noteCall(call);
    follower?.run(call);
    run.call(this, call);
  };
  device.read = async function (source, columns): Promise<void> {
    const key = `${mixRegion(3, source)} ${source.columns} ${source.rows}`;
    const [found] = await Promise.all([
      follower?.read(key, source) ?? reads.get(key),
      read.call(this, source, columns),
    ]);
    found?.forEach((words, column) => columns[column].set(words));
  };
  return device;
}
