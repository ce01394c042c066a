// Both ends of a platform that misbehaves as a test says: `scripted` for the engine, and `scripted-worker.ts` as its script.
import { spawnThread } from '#platform/threads';
import type { EngineOverrides } from '../../src/engine/overrides.js';
import type { Stage } from '../../src/engine/types.js';

/** From this stage on, the thread's devices misbehave; a crash ends the thread. 'self-test' comes before every stage. */
export interface Fault {
  readonly kind: 'wrong result' | 'lost device' | 'failed allocation' | 'crash';
  readonly stage: Stage | 'self-test';
  /** By default, any. */
  readonly job?: number;
}

export interface ThreadScript {
  readonly fault?: Fault;
  /** Wasm kernels pose as a hardware GPU. */
  readonly posesAsGpu?: boolean;
  /** How the GPU does in its timed run, or that it never compiles. */
  readonly gpuSpeed?: 'fast' | 'honest' | 'slow' | 'stuck';
  /** On Wasm, this job all but stands still from this stage on. */
  readonly holdAt?: { readonly stage: Stage; readonly job: number };
}

export interface PlatformScript extends Omit<ThreadScript, 'fault'> {
  /** For the threads of each kind, in the order in which they start. */
  readonly faults?: Partial<Record<'gpu' | 'orchestrator' | 'device', readonly (Fault | undefined)[]>>;
}

export function scripted(url: URL | string, { faults = {}, ...common }: PlatformScript): EngineOverrides {
  const started = { gpu: 0, orchestrator: 0, device: 0 };
  return {
    acceptSoftwareGpu: common.gpuSpeed !== undefined,
    spawnThread(assignment, options) {
      const kind = options.gpu && common.gpuSpeed ? 'gpu' : assignment.role;
      const script: ThreadScript = { ...common, fault: faults[kind]?.[started[kind]++] };
      return spawnThread({ ...assignment, script } as typeof assignment, { ...options, url, gpu: undefined });
    },
  };
}
