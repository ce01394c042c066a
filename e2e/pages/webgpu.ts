import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { findAdapter, openWebGpuDevice, type OpenOptions } from '../../src/backend/webgpu/open.js';

export type DeviceOptions = Omit<OpenOptions, 'ledger'>;

/** A device with its ledger, and the GPUDevice under it, which a test may watch or break. */
export async function openDevice(options: DeviceOptions, prepare: (gpu: GPUDevice) => void = () => {}) {
  const { adapter } = (await findAdapter(navigator.gpu))!;
  const request = adapter.requestDevice.bind(adapter);
  let gpu!: GPUDevice;
  adapter.requestDevice = async (descriptor) => {
    gpu = await request(descriptor);
    prepare(gpu);
    return gpu;
  };
  const ledger = new MemoryLedger();
  return { device: await openWebGpuDevice(adapter, { ...options, ledger }), gpu, ledger };
}

/** Shows `see` each call of a method, with its result. */
export function spy(object: object, method: string, see: (args: unknown[], result: unknown) => void) {
  const methods = object as Record<string, (...args: unknown[]) => unknown>;
  const original = methods[method];
  methods[method] = function (...args) {
    const result = original.apply(this, args);
    see(args, result);
    return result;
  };
}
