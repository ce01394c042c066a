import type { Device } from '../backend/device.js';
import type { createExecutor } from '../backend/wasm/executor.js';
import type { openWebGpuDevice } from '../backend/webgpu/open.js';
import type { Claim } from '../codec/claim.js';
import type { BackendName, Stage } from './types.js';

/** What the worker script of a test or a benchmark puts in the place of the platform. The package's own gives none. */
export interface WorkerOverrides {
  /** In the place of `navigator.gpu`. */
  readonly gpu?: GPU;
  readonly openGpuDevice?: (...args: Parameters<typeof openWebGpuDevice>) => Promise<Device>;
  /** In a Wasm worker, once for each orchestrator that it serves. The worker's self-test does not use it. */
  readonly createExecutor?: typeof createExecutor;
  /** For each device that an orchestrator opens, and for the one on which a Wasm worker tests itself. */
  wrapDevice?(device: Device, backend: BackendName): Device;
  /** In an orchestrator, before the devices get the first call of a stage. */
  onStage?(stage: Stage, proof: { readonly job: number; readonly claim: Claim }): void;
}
