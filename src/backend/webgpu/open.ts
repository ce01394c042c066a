import type { MemoryLedger } from '../memory-ledger.js';
import { WebGpuDevice } from './device.js';
import { deviceError } from './health.js';
import { tryTimestamps } from './kernel-timer.js';
import { chooseLimits, sizesFor, type LimitsRequest, type Tuning } from './limits.js';

export type { WebGpuDevice } from './device.js';
export type { LimitsRequest } from './limits.js';

export interface FoundAdapter {
  /** Gives one device only. After a loss, find another. */
  readonly adapter: GPUAdapter;
  readonly description: string;
  /** Whether it runs shaders on the CPU. */
  readonly software: boolean;
}

/** Not every implementation marks these as fallback adapters. */
const SOFTWARE_RENDERERS = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b|software/i;

const REQUEST_DEADLINE_SECONDS = 30;

async function answerTo<T>(request: Promise<T>, what: string): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, 1000 * REQUEST_DEADLINE_SECONDS, `no answer in ${REQUEST_DEADLINE_SECONDS} seconds`);
  });
  try {
    return await Promise.race([request, deadline]);
  } catch (cause) {
    throw deviceError('BACKEND_UNAVAILABLE', `WebGPU gave no ${what}`, cause);
  } finally {
    clearTimeout(timer);
  }
}

export async function findAdapter(gpu: GPU): Promise<FoundAdapter | undefined> {
  const adapter = await answerTo(gpu.requestAdapter({ powerPreference: 'high-performance' }), 'adapter');
  return adapter ? describe(adapter) : undefined;
}

function describe(adapter: GPUAdapter): FoundAdapter {
  // Early implementations have no `info`, and keep the fallback flag on the adapter.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const fallback = info.isFallbackAdapter ?? (adapter as { isFallbackAdapter?: boolean }).isFallbackAdapter;
  const names = new Set([info.vendor, info.architecture, info.device, info.description].filter(Boolean));
  const description = [...names].join(' ') || 'an unnamed GPU';
  return { adapter, description, software: fallback === true || SOFTWARE_RENDERERS.test(description) };
}

export interface OpenOptions {
  readonly ledger: MemoryLedger;
  readonly limits?: LimitsRequest;
  /** By default, that of the adapter. Tests run the hardware tuning on a software adapter too. */
  readonly tuning?: Tuning;
  /** Whether to time the kernels, where the GPU can. Timestamps that fail are done without. */
  readonly timestamps?: boolean;
  /** Called as each submission ends, with the span of `performance.now()` that it adds to `busySeconds`. */
  readonly onSubmission?: (startedAt: number, endedAt: number) => void;
}

/** Resolves before the kernels are compiled; calls queue meanwhile. */
export async function openWebGpuDevice(
  adapter: GPUAdapter,
  { ledger, limits: request = 'best', tuning, timestamps = false, onSubmission }: OpenOptions,
): Promise<WebGpuDevice> {
  const limits = chooseLimits(request, adapter.limits);
  const bindingBytes = limits.maxStorageBufferBindingSize;
  const descriptor: GPUDeviceDescriptor = {
    label: 'triton-webgpu',
    // A limit below its default leaves the default in place.
    requiredLimits: { maxStorageBufferBindingSize: bindingBytes, maxBufferSize: bindingBytes },
  };
  const requestDevice = (...requiredFeatures: GPUFeatureName[]): Promise<GPUDevice> =>
    adapter.requestDevice({ ...descriptor, requiredFeatures });
  const timed = timestamps && adapter.features.has('timestamp-query');
  // A request that is refused does not use the adapter up.
  const gpu = await answerTo(
    timed ? requestDevice('timestamp-query').catch(() => requestDevice()) : requestDevice(),
    'device',
  );
  try {
    const timer = timed ? await answerTo(tryTimestamps(gpu), 'answer to its first commands') : undefined;
    const sizes = sizesFor(tuning ?? (describe(adapter).software ? 'software' : 'hardware'), limits);
    return new WebGpuDevice(gpu, { ledger, limits, sizes, timer, onSubmission });
  } catch (error) {
    gpu.destroy();
    throw error;
  }
}
