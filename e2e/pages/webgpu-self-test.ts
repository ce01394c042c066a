import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { WebGpuDevice } from '../../src/backend/webgpu/device.js';
import { DEFAULT_SPLIT_LIMITS, sizesFor } from '../../src/backend/webgpu/limits.js';
import { findAdapter } from '../../src/backend/webgpu/open.js';
import { selfTest } from '../../src/engine/self-test.js';

/** In one kernel's text, a piece and what a faulty compiler makes of it. */
export type Plant = [kernel: string, right: string, wrong: string];

/** One GPUDevice for all trials, on which each text is compiled once. Its sound kernels are most of the time. */
async function sharedGpu() {
  const gpu = await (await findAdapter(navigator.gpu))!.adapter.requestDevice();
  const [createModule, compile] = [gpu.createShaderModule.bind(gpu), gpu.createComputePipelineAsync.bind(gpu)];
  const pipelines = new Map<string, Promise<GPUComputePipeline>>();
  const state: { plant?: Plant } = {};
  gpu.destroy = () => undefined;
  gpu.createShaderModule = ({ label, code }) => {
    if (label !== state.plant?.[0]) return { code } as never;
    const [, right, wrong] = state.plant!;
    if (!code.includes(right)) throw new Error(`${label} has no ${right}`);
    return { code: code.replaceAll(right, wrong) } as never;
  };
  gpu.createComputePipelineAsync = ({ compute, ...rest }) => {
    const { code } = compute.module as unknown as { code: string };
    if (!pipelines.has(code)) {
      pipelines.set(code, compile({ ...rest, compute: { ...compute, module: createModule({ code }) } }));
    }
    return pipelines.get(code)!;
  };
  return { gpu, state };
}

let shared: ReturnType<typeof sharedGpu> | undefined;

/** What the self-test says as a GPU gets it, and what its short form for Wasm workers would have said. */
export async function verdicts(plant?: Plant) {
  const { gpu, state } = await (shared ??= sharedGpu());
  state.plant = plant;
  // The code of a software adapter, which compiles quickly, at the sizes of hardware, which decide the paths.
  const sizes = { ...sizesFor('hardware'), SOFTWARE: 1, DOT_UNROLLED: 1 };
  const device = new WebGpuDevice(gpu, { ledger: new MemoryLedger(), limits: DEFAULT_SPLIT_LIMITS, sizes });
  const verdict = (holdsMatrices: boolean) =>
    selfTest(Object.assign(device, { holdsMatrices })).then(
      () => 'passed',
      (error) => (error.message.includes('failed its self-test') ? error.code : error.message),
    );
  const result = { whole: await verdict(true), short: await verdict(false) };
  device.close();
  return result;
}
