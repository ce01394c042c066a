import type { Address, KernelExports } from './exports.js';
import { WasmInstance } from './module.js';

/** Wrappers stage at most about this many words of an array at once, where the work can be cut. */
export const PIECE_WORDS = 8192;

let instance: WasmInstance | undefined;

function host(): WasmInstance {
  return (instance ??= new WasmInstance());
}

/** The functions of this thread's instance. `Own` declares those that a caller needs from `assemblyscript/host/`. */
export function hostExports<Own = unknown>(): KernelExports & Own {
  return host().exports as KernelExports & Own;
}

/** A block of the host's Wasm memory. */
export interface Staged {
  readonly address: Address;
  readonly words: BigUint64Array;
}

/**
 * Lays out blocks of the given numbers of words, each aligned to 16 bytes, with unspecified contents. They last until
 * the next call, which any other wrapper may make.
 */
export function stage(...sizes: number[]): Staged[] {
  const wasm = host();
  let end = wasm.freeAddress;
  const addresses = sizes.map((words) => {
    const address = end;
    end += 16 * Math.ceil(words / 2);
    return address;
  });
  wasm.ensure(end);
  return addresses.map((address, index) => ({ address, words: wasm.view(address, sizes[index]) }));
}

/** The size of the block that `scratch` gives. */
const SCRATCH_WORDS = 128;

let lastScratch: Staged | undefined;

/** Like `stage`, for calls too short to repay a new view: this one is kept until growth detaches it. */
export function scratch(): Staged {
  if (!lastScratch || lastScratch.words.length === 0) [lastScratch] = stage(SCRATCH_WORDS);
  return lastScratch;
}

export function hostMemoryBytes(): number {
  return instance?.words.byteLength ?? 0;
}

/** Zeroes the host's Wasm memory, which may have held secrets, and lets it go. The next call makes a new one. */
export function wipeHostMemory(): void {
  instance?.words.fill(0n);
  instance = lastScratch = undefined;
}
