// In place of the platform's search for a GPU.
import type { GpuProbe, GpuSearch } from '../../../src/engine/platform.js';
import { createIdleGpu } from '../idle-gpu.js';
import { replayReads } from '../replayed-reads.js';

export * from '../../../src/engine/node/gpu.js';

let gpu: GPU | undefined;

/** Without Dawn, the device needs no process of its own, as in a browser. */
export function mayLoadDawn(): boolean {
  return false;
}

export async function searchGpus<Found>(probe: GpuProbe<Found>): Promise<GpuSearch<Found>> {
  if (!gpu) replayReads();
  const found = await probe((gpu ??= createIdleGpu()));
  return found ? { found } : { missing: 'the GPU that replays was refused' };
}
