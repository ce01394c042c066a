import { emptyCounters, type Device } from '../../../src/backend/device.js';
import type { KernelCall } from '../../../src/backend/kernels.js';
import { MemoryLedger } from '../../../src/backend/memory-ledger.js';
import { DEFAULT_SPLIT_LIMITS } from '../../../src/backend/webgpu/limits.js';
import { CLAIM_VERSION, type Claim } from '../../../src/codec/claim.js';
import { deriveParameters } from '../../../src/stark/parameters.js';
import { planMemory } from '../../../src/planning/plan.js';
import { proveTable } from '../../../src/stark/prover/prove.js';

/** A GPU at the default limits that computes nothing, and so leaves zeros in all that is read from it. */
export function idleDevice(run: (call: KernelCall) => void = () => {}): Device {
  let buffers = 0;
  return {
    holdsMatrices: true,
    maxBufferWords: DEFAULT_SPLIT_LIMITS.maxStorageBufferBindingSize / 8,
    counters: emptyCounters(),
    allocate: () => ++buffers,
    free() {},
    write() {},
    async read() {},
    run,
    async finish() {},
    async reset() {},
  };
}

/** The calls that the prover makes with unbounded memory. They depend on the height, and not on the table's values. */
export async function callsOfProof(log2PaddedHeight: number): Promise<KernelCall[]> {
  const calls: KernelCall[] = [];
  const devices = [idleDevice((call) => calls.push(call))];
  const parameters = deriveParameters({}, log2PaddedHeight);
  const claim: Claim = { programDigest: [0n, 0n, 0n, 0n, 0n], version: CLAIM_VERSION, input: [], output: [] };
  await proveTable({
    createTable: () => ({ rows: parameters.traceLength, fill() {}, wipe() {} }),
    traceBytes: 0,
    claim,
    parameters,
    seed: new Uint8Array(32),
    devices,
    ledger: new MemoryLedger(),
    plan: planMemory({ parameters, traceBytes: 0, devices, budgetBytes: Infinity, allowStorage: false }),
  });
  return calls;
}
