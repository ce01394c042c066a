import { invalidArgument } from '../arguments.js';
import type { Device } from '../backend/device.js';
import { MemoryLedger } from '../backend/memory-ledger.js';
import { openLocalWasmDevice } from '../backend/wasm/device.js';
import { openWebGpuDevice } from '../backend/webgpu/open.js';
import { chooseBackend } from '../engine/backend-choice.js';
import { selfTest } from '../engine/self-test.js';
import type { BackendName } from '../engine/types.js';
import { TritonError } from '../errors.js';
import { quote, typeName } from '../quote.js';
import { requireGlobals } from '../realm.js';
import { evaluateColumns, extendColumns, hashRowsOf, interpolateColumns } from './math/columns.js';
import type { Domain } from './math/domain.js';

/**
 * The prover's kernels, driven from the calling thread. Columns are base-field words, all of one length; a column of the
 * extension field is three of them. They are left as they are, and must not change until the call settles. Calls made
 * at once wait their turn.
 */
export interface Backend {
  readonly name: BackendName;
  /** The GPU's description, or the CPU. */
  readonly adapter: string;
  /** Why this backend is in use, as a phrase for people. */
  readonly reason: string;

  /** From coefficients, in any number, to values on `domain`: by default the subgroup as long as the columns. */
  ntt(columns: readonly BigUint64Array[], domain?: Domain): Promise<BigUint64Array[]>;
  /** From values on `domain`, by default that subgroup, to coefficients. */
  inverseNtt(columns: readonly BigUint64Array[], domain?: Domain): Promise<BigUint64Array[]>;
  /** The low-degree extension: from values on `source`, by default that subgroup, to values on `target`. */
  lde(columns: readonly BigUint64Array[], target: Domain, source?: Domain): Promise<BigUint64Array[]>;
  /** `hashVarlen` of each row, five words for each: the leaves of a `MerkleTree`. */
  hashRows(columns: readonly BigUint64Array[]): Promise<BigUint64Array>;
  /** Lets the calls already made finish, and frees the device. Later calls reject with `CLOSED`. */
  close(): Promise<void>;
}

type Identity = Pick<Backend, 'name' | 'adapter' | 'reason'>;

/** The ledger is the one that the device charges. */
type DeviceTask<T> = (device: Device, ledger: MemoryLedger) => Promise<T>;

type ClosableDevice = Device & { close?(): void };

class DeviceBackend implements Backend {
  readonly name: BackendName;
  readonly adapter: string;
  readonly reason: string;
  readonly #device: ClosableDevice;
  readonly #ledger: MemoryLedger;
  #turn: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor({ name, adapter, reason }: Identity, device: ClosableDevice, ledger: MemoryLedger) {
    this.name = name;
    this.adapter = adapter;
    this.reason = reason;
    this.#device = device;
    this.#ledger = ledger;
  }

  ntt(columns: readonly BigUint64Array[], domain?: Domain): Promise<BigUint64Array[]> {
    return this.inTurn((device) => evaluateColumns(device, columns, domain));
  }

  inverseNtt(columns: readonly BigUint64Array[], domain?: Domain): Promise<BigUint64Array[]> {
    return this.inTurn((device) => interpolateColumns(device, columns, domain));
  }

  lde(columns: readonly BigUint64Array[], target: Domain, source?: Domain): Promise<BigUint64Array[]> {
    return this.inTurn((device) => extendColumns(device, columns, target, source));
  }

  hashRows(columns: readonly BigUint64Array[]): Promise<BigUint64Array> {
    return this.inTurn((device) => hashRowsOf(device, columns));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#turn.then(() => this.#device.close?.()));
  }

  async inTurn<T>(task: DeviceTask<T>, budgetBytes = Infinity): Promise<T> {
    if (this.#closing) throw new TritonError('CLOSED', 'the backend is closed');
    const result = this.#turn
      .then(() => {
        this.#ledger.begin(budgetBytes);
        return task(this.#device, this.#ledger);
      })
      .finally(() => this.#device.reset());
    this.#turn = result.catch(() => {});
    return result;
  }
}

/** Like the engine, it trusts a device only after a known-answer test. */
async function tested(identity: Identity, device: ClosableDevice, ledger: MemoryLedger): Promise<Backend> {
  const backend = new DeviceBackend(identity, device, ledger);
  try {
    await backend.inTurn(selfTest);
    return backend;
  } catch (error) {
    await backend.close();
    throw error;
  }
}

function openWasm(reason: string): Promise<Backend> {
  const ledger = new MemoryLedger();
  return tested({ name: 'wasm', adapter: 'the CPU, 1 thread', reason }, openLocalWasmDevice(ledger), ledger);
}

/** `'auto'` takes a hardware GPU where one works, and Wasm elsewhere. Wasm computes on the calling thread. */
export async function openBackend(backend: 'auto' | BackendName = 'auto'): Promise<Backend> {
  if (!['auto', 'webgpu', 'wasm'].includes(backend)) {
    const got = typeof backend === 'string' ? quote(backend) : typeName(backend);
    throw invalidArgument('backend', '"auto", "webgpu" or "wasm"', got);
  }
  requireGlobals('MessageChannel', 'structuredClone');
  const choice = await chooseBackend(backend);
  if (choice.name === 'wasm') return openWasm(choice.reason);
  try {
    const ledger = new MemoryLedger();
    const device = await openWebGpuDevice(choice.adapter, { ledger });
    return await tested({ name: 'webgpu', adapter: choice.description, reason: choice.reason }, device, ledger);
  } catch (error) {
    if (backend === 'webgpu' || !(error instanceof TritonError)) throw error;
    return openWasm(`the GPU failed: ${error.message}`);
  }
}

/** Gives `task` the backend's device to itself, within a budget if given, and afterwards zeroes and frees whatever it allocated. */
export async function withDevice<T>(backend: Backend, task: DeviceTask<T>, budgetBytes?: number): Promise<T> {
  if (backend instanceof DeviceBackend) return backend.inTurn(task, budgetBytes);
  throw invalidArgument('backend', 'the result of openBackend', typeName(backend));
}
