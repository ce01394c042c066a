import type { Limits } from '../limits.js';
import { executionOf, type InspectedJob } from '../tasm/inspect.js';
import { log2PaddedHeightOf } from '../vm/heights.js';
import { profile as profileRun, type Profile } from '../vm/profile.js';

export interface JobProfile extends Profile {
  readonly log2PaddedHeight: number;
}

/** Runs a program on the calling thread, and says which subroutines make its tables tall. */
export function profile(job: InspectedJob, options?: { readonly limits?: Partial<Limits> }): JobProfile {
  const result = profileRun(executionOf(job, options), { limits: options?.limits });
  return { ...result, log2PaddedHeight: log2PaddedHeightOf(result.heights) };
}
