import { invalidArgument } from '../../arguments.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { SBOX_ENTRIES, STAGE_LAYERS, THREADS } from './geometry.js';

/** The limits of WebGPU that decide how work is split. */
export interface SplitLimits {
  maxStorageBufferBindingSize: number;
  maxComputeWorkgroupsPerDimension: number;
  maxComputeWorkgroupStorageSize: number;
}

/** WebGPU's default limits, the best that the adapter offers, or the defaults with some lowered to test the splits. */
export type LimitsRequest = 'default' | 'best' | Partial<SplitLimits>;

export const DEFAULT_SPLIT_LIMITS: SplitLimits = {
  maxStorageBufferBindingSize: 2 ** 27,
  maxComputeWorkgroupsPerDimension: 65_535,
  maxComputeWorkgroupStorageSize: 2 ** 14,
};

const LEAST_LIMITS: SplitLimits = {
  maxStorageBufferBindingSize: 2 ** 12,
  maxComputeWorkgroupsPerDimension: 1,
  maxComputeWorkgroupStorageSize: 4 * SBOX_ENTRIES,
};

/** Larger bindings gain nothing, and some drivers compute byte offsets with a sign. */
const LARGEST_BINDING_BYTES = 2 ** 30;

export function chooseLimits(request: LimitsRequest, offered: GPUSupportedLimits): SplitLimits {
  if (request === 'default') return DEFAULT_SPLIT_LIMITS;
  if (request === 'best') {
    const bytes = Math.min(offered.maxStorageBufferBindingSize, offered.maxBufferSize, LARGEST_BINDING_BYTES);
    return { ...DEFAULT_SPLIT_LIMITS, maxStorageBufferBindingSize: bytes };
  }
  const limits = { ...DEFAULT_SPLIT_LIMITS, ...request };
  for (const name of Object.keys(DEFAULT_SPLIT_LIMITS) as (keyof SplitLimits)[]) {
    const [least, value, most] = [LEAST_LIMITS[name], limits[name], DEFAULT_SPLIT_LIMITS[name]];
    if (!(Number.isInteger(value) && value >= least && value <= most)) {
      throw invalidArgument(name, `an integer from ${least} to ${most}`, value);
    }
  }
  return limits;
}

/** The kind of adapter that the kernels are compiled for. Both run anywhere, with the same results. */
export type Tuning = 'hardware' | 'software';

/** The shaders' constants that depend on the device. */
export interface Sizes {
  /** 1 for the software tuning, else 0. */
  SOFTWARE: number;
  NTT_THREADS: number;
  /** 1 if a workgroup has room for a level of digests, so that it can hash a subtree, else 0. */
  SUBTREES: number;
  /** The rows of a tile of `dot` that lie in workgroup memory at a time: at most 16. */
  DOT_STEP: number;
  /** Those of them in one trip of its inner loop: at most 4. */
  DOT_UNROLLED: number;
  /** The interpreter's registers in workgroup memory. */
  FAST_REGISTERS: number;
}

/**
 * Sizes that fit the workgroup memory. More than 16 KiB would leave fewer than 8 waves on a SIMD of RDNA 2. SwiftShader
 * zeroes all of that memory again for every four threads, and gains nothing from it, so it gets little.
 */
export function sizesFor(tuning: Tuning, limits = DEFAULT_SPLIT_LIMITS): Sizes {
  const software = tuning === 'software';
  const offeredWords = 2 ** Math.floor(Math.log2(limits.maxComputeWorkgroupStorageSize / 8));
  const words = Math.min(offeredWords, software ? 256 : 2048);
  const dotStep = Math.min(16, offeredWords / THREADS);
  return {
    SOFTWARE: Number(software),
    NTT_THREADS: words / 2 ** STAGE_LAYERS,
    SUBTREES: Number(offeredWords >= SBOX_ENTRIES / 2 + DIGEST_WORDS * THREADS),
    DOT_STEP: dotStep,
    DOT_UNROLLED: software ? 1 : Math.min(4, dotStep),
    FAST_REGISTERS: software ? 0 : Math.min(16, words / THREADS),
  };
}
