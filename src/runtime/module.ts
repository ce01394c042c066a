import { TritonError } from '../errors.js';
import { WASM_BASE64 } from '../generated/wasm.js';
import type { Address, KernelExports } from './exports.js';

const PAGE_BYTES = 65_536;

/** A vector load at the end of an array may read one word past it. */
const OVERREAD_BYTES = 8;

const LINUX_LIMITS = '/proc/self/limits';

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  const text = atob(WASM_BASE64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  try {
    return new WebAssembly.Module(binary);
  } catch (cause) {
    throw new TritonError(
      'BACKEND_UNAVAILABLE',
      "cannot compile the Wasm module: it needs WebAssembly with SIMD, and 'wasm-unsafe-eval' in a page's script-src",
      {},
      { cause },
    );
  }
}

/** V8 reserves some 10 GiB of addresses around each memory, however small, so a cap on them is the likely cause. */
function whyNoMemory(): string {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  if (!fs) return 'there is too little memory or address space';
  const remedy = 'raise it, or set NODE_OPTIONS=--disable-wasm-trap-handler';
  const reason = 'Node reserves 10 GiB of it for each Wasm thread';
  const limits = fs.existsSync(LINUX_LIMITS) ? fs.readFileSync(LINUX_LIMITS, 'utf8') : '';
  const cap = /^Max address space +(\d+)/m.exec(limits)?.[1];
  return cap
    ? `the address space is capped (ulimit -v ${Number(cap) / 1024}), and ${reason}; ${remedy}`
    : `there is too little memory or address space. ${reason}; if it is capped (ulimit -v), ${remedy}`;
}

/** One instance of the module, with its own memory. The module is compiled once, for the first instance. */
export class WasmInstance {
  readonly exports: KernelExports;
  /** The first address that the module does not use by itself, on a cache line's edge. */
  readonly freeAddress: Address;
  readonly #memory: WebAssembly.Memory;
  #words: BigUint64Array;

  constructor() {
    compiled ??= compile();
    let exports: WebAssembly.Exports;
    try {
      exports = new WebAssembly.Instance(compiled).exports;
    } catch (cause) {
      throw new TritonError('ALLOCATION_FAILED', `cannot create a Wasm memory: ${whyNoMemory()}`, {}, { cause });
    }
    this.exports = exports as unknown as KernelExports;
    this.freeAddress = Math.ceil(this.exports.staticBytes() / 64) * 64;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#words = new BigUint64Array(this.#memory.buffer);
  }

  /** All of the memory. Growth detaches this array, and every view of it. */
  get words(): BigUint64Array {
    return this.#words;
  }

  /** Grows the memory to `bytes`, unless it has them. */
  ensure(bytes: number): void {
    bytes += OVERREAD_BYTES;
    if (bytes <= this.#words.byteLength) return;
    try {
      this.#memory.grow(Math.ceil((bytes - this.#words.byteLength) / PAGE_BYTES));
    } catch (cause) {
      throw new TritonError('ALLOCATION_FAILED', `cannot grow a Wasm memory to ${bytes} bytes`, { bytes }, { cause });
    }
    this.#words = new BigUint64Array(this.#memory.buffer);
  }

  view(address: Address, words: number): BigUint64Array {
    return this.#words.subarray(address / 8, address / 8 + words);
  }
}
