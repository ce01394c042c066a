import { SHADERS } from '../../generated/shaders.js';
import type { ShaderName } from './dispatch.js';
import type { Health } from './health.js';
import type { Sizes } from './limits.js';
import { withSizes, type Shader } from './shader.js';

export interface Pipeline {
  readonly shader: Shader;
  /** In the order of their bindings. */
  readonly bufferNames: readonly string[];
  readonly layout: GPUBindGroupLayout;
  readonly compiled: Promise<void>;
  /** Present once `compiled` has resolved. */
  handle?: GPUComputePipeline;
}

export type Pipelines = Readonly<Record<ShaderName, Pipeline>>;

/** Starts to compile every kernel. Nothing in a pipeline depends on a proof or its height. */
export function compilePipelines(health: Health, sizes: Sizes): Pipelines {
  const entries = Object.entries(SHADERS).map(([name, shader]) => [name, compile(health, name, shader, sizes)]);
  return Object.fromEntries(entries) as Pipelines;
}

function compile(health: Health, label: string, shader: Shader, sizes: Sizes): Pipeline {
  const { gpu } = health;
  const visibility = GPUShaderStage.COMPUTE;
  const layout = gpu.createBindGroupLayout({
    label,
    entries: [
      {
        binding: 0,
        visibility,
        buffer: { type: 'uniform', hasDynamicOffset: true, minBindingSize: shader.paramBytes },
      },
      ...Object.values(shader.buffers).map(({ binding, writable }): GPUBindGroupLayoutEntry => ({
        binding,
        visibility,
        buffer: { type: writable ? 'storage' : 'read-only-storage' },
      })),
    ],
  });
  const compiling = gpu.createComputePipelineAsync({
    label,
    layout: gpu.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: {
      module: gpu.createShaderModule({ label, code: withSizes(shader.source, sizes) }),
      entryPoint: 'main',
    },
  });
  const pipeline: Pipeline = {
    shader,
    bufferNames: Object.keys(shader.buffers),
    layout,
    compiled: health.watch(compiling, 'DEVICE_FAULT', `the kernel ${label} did not compile`).then((handle) => {
      pipeline.handle = handle;
    }),
  };
  return pipeline;
}
