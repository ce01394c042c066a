import { searchGpus } from '#platform/gpu';
import { findAdapter, type FoundAdapter } from '../backend/webgpu/open.js';
import { TritonError } from '../errors.js';
import type { GpuSearch, GpuWanted } from './platform.js';
import type { BackendName } from './types.js';

export type BackendChoice =
  | { readonly name: 'wasm'; readonly reason: string }
  | ({ readonly name: 'webgpu'; readonly reason: string } & FoundAdapter);

const ASKED_FOR = 'it was asked for';

/** Works on any thread. An adapter gives one device only, so choose again for another. */
export async function chooseBackend(
  request: 'auto' | BackendName,
  acceptSoftware = false,
  gpu?: GPU,
): Promise<BackendChoice> {
  if (request === 'wasm') return { name: 'wasm', reason: ASKED_FOR };
  if (request === 'webgpu') return { name: 'webgpu', reason: ASKED_FOR, ...(await requireAdapter(gpu)) };

  const search = await searchAdapters(acceptSoftware ? 'any' : 'hardware', gpu);
  if ('missing' in search) return { name: 'wasm', reason: search.missing };
  const { description, software } = search.found;
  if (software && !acceptSoftware) {
    return { name: 'wasm', reason: `the only WebGPU adapter is software (${description}), which is slower than Wasm` };
  }
  return { name: 'webgpu', reason: `there is a ${software ? 'software' : 'hardware'} GPU`, ...search.found };
}

/** Any adapter, a software one included. */
export async function requireAdapter(gpu?: GPU): Promise<FoundAdapter> {
  const search = await searchAdapters('any', gpu);
  if ('found' in search) return search.found;
  throw new TritonError('BACKEND_UNAVAILABLE', `the WebGPU backend is not available: ${search.missing}`);
}

/** Asks `gpu` alone if it is given, and else the platform. */
async function searchAdapters(wanted: GpuWanted, gpu: GPU | undefined): Promise<GpuSearch<FoundAdapter>> {
  try {
    if (!gpu) return await searchGpus(findAdapter, wanted);
    const found = await findAdapter(gpu);
    return found ? { found } : { missing: 'there is no WebGPU adapter' };
  } catch (error) {
    return { missing: (error as Error).message };
  }
}
