import type { BackendName } from '../types.js';

/** What a job would take from now on, with a backend to itself. Infinite where it cannot go. */
export type Forecast = Readonly<Record<BackendName, number>>;

/** A job that the GPU takes cannot be taken back, so the GPU must promise to end it this much sooner. */
const GPU_MARGIN = 1.15;

/** Puts each job, the longest first, where it will end first. `queued` is the work that cannot move. */
export function placeJobs(jobs: readonly Forecast[], queued: Forecast): BackendName[] {
  const ends = { ...queued };
  const places: BackendName[] = [];
  for (const [index, job] of [...jobs.entries()].sort(([, a], [, b]) => b.wasm - a.wasm)) {
    const backend = GPU_MARGIN * (ends.webgpu + job.webgpu) < ends.wasm + job.wasm ? 'webgpu' : 'wasm';
    ends[backend] += job[backend];
    places[index] = backend;
  }
  return places;
}
