// Proofs of an empty table on devices that allocate as the real ones do and compute nothing, so that tall ones are quick.
import { vi } from 'vitest';
import type { Device } from '../../src/backend/device.js';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { WasmDevice } from '../../src/backend/wasm/device.js';
import { WebGpuDevice } from '../../src/backend/webgpu/device.js';
import { DEFAULT_SPLIT_LIMITS, sizesFor } from '../../src/backend/webgpu/limits.js';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { planOf } from '../../src/planning/plan.js';
import type { Choices } from '../../src/planning/footprint.js';
import { deriveParameters } from '../../src/stark/parameters.js';
import { proveTable, type ProofTask } from '../../src/stark/prover/prove.js';
import { openMemoryStore } from '../../src/store/memory-store.js';

export function idleWasmDevice(ledger: MemoryLedger): Device {
  return new WasmDevice(async ({ slabs }) => ({ slabs, kernelSeconds: {} }), ledger);
}

/** The WebGPU backend over a driver that only counts the bytes of its buffers, and answers a task later. */
export function idleGpuDevice(ledger: MemoryLedger) {
  for (const flags of ['GPUBufferUsage', 'GPUMapMode', 'GPUShaderStage']) vi.stubGlobal(flags, {});
  const driver = { bytes: 0, peakBytes: 0, unchargedBytes: 0 };
  const later = () => new Promise((resolve) => setImmediate(resolve));
  const nothing = () => ({});
  const pass = { setBindGroup: nothing, setPipeline: nothing, dispatchWorkgroups: nothing, end: nothing };
  const encoder = { beginComputePass: () => pass, clearBuffer: nothing, copyBufferToBuffer: nothing, finish: nothing };
  const gpu = {
    lost: new Promise(() => {}),
    queue: { submit: nothing, writeBuffer: nothing, onSubmittedWorkDone: later },
    pushErrorScope: nothing,
    popErrorScope: async () => null,
    createBindGroup: nothing,
    createBindGroupLayout: nothing,
    createPipelineLayout: nothing,
    createShaderModule: nothing,
    createComputePipelineAsync: async () => ({}),
    createCommandEncoder: () => encoder,
    createBuffer({ size }: GPUBufferDescriptor) {
      driver.bytes += size;
      driver.peakBytes = Math.max(driver.peakBytes, driver.bytes);
      driver.unchargedBytes = Math.max(driver.unchargedBytes, driver.bytes - ledger.usedBytes);
      const getMappedRange = (_ = 0, bytes = size) => new ArrayBuffer(bytes);
      return { size, getMappedRange, mapAsync: later, unmap: nothing, destroy: () => (driver.bytes -= size) };
    },
    destroy: nothing,
  };
  const setup = { ledger, limits: DEFAULT_SPLIT_LIMITS, sizes: sizesFor('hardware') };
  return Object.assign(new WebGpuDevice(gpu as unknown as GPUDevice, setup), { driver });
}

export const IN_MEMORY: Choices = {
  workers: 1,
  cosets: 8,
  bundle: 1,
  cachedCosets: 0,
  blockRows: 1024,
  pieceWords: 2 ** 16,
  inPlace: false,
  spills: false,
  residentMain: 379,
  residentAux: 270,
};

export const STORED = { inPlace: true, spills: true, residentMain: 0, residentAux: 0 };

/** At the default security, with no more memory than the plan names. */
export async function proveIdly<Opened extends Device>(
  log2PaddedHeight: number,
  changes: Partial<Choices>,
  open: (ledger: MemoryLedger) => Opened,
  task: Partial<ProofTask> = {},
) {
  const [ledger, choices] = [new MemoryLedger(), { ...IN_MEMORY, ...changes }];
  const devices = Array.from({ length: choices.workers }, () => open(ledger));
  const parameters = deriveParameters({}, log2PaddedHeight);
  const request = { parameters, devices, traceBytes: 700 * parameters.traceLength };
  const plan = planOf(request, choices);
  ledger.begin(plan.peakBytes);
  const result = await proveTable({
    ...request,
    createTable: () => ({ rows: parameters.traceLength, fill() {}, wipe() {} }),
    claim: { programDigest: [0n, 0n, 0n, 0n, 0n], version: CLAIM_VERSION, input: [], output: [] },
    seed: new Uint8Array(32),
    openStore: openMemoryStore,
    ledger,
    plan,
    ...task,
  });
  return { ...result, parameters, plan, ledger, devices };
}
