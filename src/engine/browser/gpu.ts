import type { GpuProbe, GpuSearch, GpuWanted } from '../platform.js';

/** A browser offers its software adapter by itself, if at all, so `wanted` changes nothing here. */
export async function searchGpus<Found>(probe: GpuProbe<Found>, _wanted: GpuWanted): Promise<GpuSearch<Found>> {
  if (!navigator.gpu) {
    return { missing: isSecureContext ? 'this browser has no WebGPU' : 'WebGPU needs a page on https or localhost' };
  }
  const found = await probe(navigator.gpu);
  return found ? { found } : { missing: 'this browser offers no WebGPU adapter' };
}
