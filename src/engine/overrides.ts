// What tests and benchmarks put in the place of the platform. No public option reaches these.
import type { Tuning } from '../backend/webgpu/limits.js';
import type { LimitsRequest } from '../backend/webgpu/open.js';
import type { SpawnThread } from './platform.js';

/** Plain data, since workers get it too. */
export interface GpuOverrides {
  readonly gpuLimits?: LimitsRequest;
  readonly gpuTuning?: Tuning;
  /** Lets a software adapter pose as hardware under `auto`. */
  readonly acceptSoftwareGpu?: boolean;
}

export interface EngineOverrides extends GpuOverrides {
  /** How long an idle engine keeps its workers. */
  readonly idleSeconds?: number;
  readonly cores?: number;
  /** The script at `workerUrl` brings its own GPU object, so Node needs neither Dawn nor a process for it. */
  readonly gpuInWorkerScript?: boolean;
  readonly spawnThread?: SpawnThread;
}
