import { MemoryLedger } from '../backend/memory-ledger.js';
import { openWebGpuDevice, type FoundAdapter } from '../backend/webgpu/open.js';
import { requireAdapter } from '../engine/backend-choice.js';
import { faultOf, type BenchmarkReport } from './report.js';

/** The adapter that the engine would take, and how long it takes over each kernel. */
export async function examineAdapter(signal?: AbortSignal): Promise<Pick<BenchmarkReport, 'adapter' | 'adapterFault'>> {
  let found: FoundAdapter;
  try {
    found = await requireAdapter();
  } catch (error) {
    return { adapterFault: faultOf(error, 'opening') };
  }
  const { description, software, adapter } = found;
  const compileSeconds: Record<string, number> = {};
  const report = {
    description,
    software,
    features: [...adapter.features].sort(),
    limits: limitsOf(adapter),
    compileSeconds,
  };
  try {
    const device = await openWebGpuDevice(timingEachKernel(adapter, compileSeconds), { ledger: new MemoryLedger() });
    const close = (): void => device.close();
    signal?.addEventListener('abort', close);
    if (signal?.aborted) close();
    await device.ready.finally(close).finally(() => signal?.removeEventListener('abort', close));
    return { adapter: report };
  } catch (error) {
    return { adapter: report, adapterFault: faultOf(error, 'compiling') };
  }
}

/** The limits are getters of a prototype, which only `for … in` lists. */
function limitsOf({ limits }: GPUAdapter): Record<string, number> {
  const numbers: Record<string, number> = {};
  for (const name in limits) {
    const value: unknown = Reflect.get(limits, name);
    if (typeof value === 'number') numbers[name] = value;
  }
  return numbers;
}

/** The same adapter, whose device compiles one kernel after another, so that no time includes another's. */
function timingEachKernel(adapter: GPUAdapter, seconds: Record<string, number>): GPUAdapter {
  const requestDevice = async (descriptor?: GPUDeviceDescriptor): Promise<GPUDevice> => {
    const gpu = await adapter.requestDevice(descriptor);
    const compile = gpu.createComputePipelineAsync.bind(gpu);
    let turn: Promise<GPUComputePipeline> | undefined;
    const inTurn = (pipeline: GPUComputePipelineDescriptor): Promise<GPUComputePipeline> =>
      (turn = Promise.resolve(turn).then(async () => {
        const start = performance.now();
        const compiled = await compile(pipeline);
        seconds[pipeline.label!] = (performance.now() - start) / 1000;
        return compiled;
      }));
    return Object.defineProperty(gpu, 'createComputePipelineAsync', { value: inTurn });
  };
  return new Proxy(adapter, {
    get: (_, name) => (name === 'requestDevice' ? requestDevice : Reflect.get(adapter, name)),
  });
}
