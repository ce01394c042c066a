import { MemoryLedger } from '../../backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../backend/wasm/device.js';
import { TritonError } from '../../errors.js';
import type { Parameters } from '../../stark/parameters.js';
import { leanerPlans, memoryNeeds, planMemory, type MemoryPlan, type PlanRequest } from '../../planning/plan.js';
import type { Admission, Offer } from '../protocol.js';

/** Where jobs share the workers, one with fewer rows than this for each would spend more on calls than it gains. */
const LEAST_ROWS_FOR_EACH_WORKER = 2048;

/** At the least budget a proof is several times slower. This much more buys most of that back. */
const ROOM_ABOVE_THE_LEAST = 1.05;

export interface PlannedJob {
  readonly parameters: Parameters;
  readonly traceBytes: number;
  readonly allowStorage: boolean;
}

export function planRequest({ parameters, traceBytes }: PlannedJob, { gpu, devices, sharers }: Offer): PlanRequest {
  const worthwhile = Math.max(Math.ceil(devices / sharers), parameters.traceLength / LEAST_ROWS_FOR_EACH_WORKER);
  // A device takes no memory until it is used.
  const traits = gpu ?? openLocalWasmDevice(new MemoryLedger());
  return { parameters, traceBytes, devices: Array(Math.min(devices, worthwhile)).fill(traits) };
}

/**
 * The fastest plan that leaves room for the engine's threads. The budget alone decides whether a job is refused, and
 * whether it needs storage.
 */
export function bestPlan(job: PlannedJob, offer: Offer): MemoryPlan {
  const request = { ...planRequest(job, offer), allowStorage: job.allowStorage };
  const within = (budgetBytes: number): MemoryPlan => planMemory({ ...request, budgetBytes });
  const { budgetBytes, frugal } = offer;
  if (offer.usableBytes >= budgetBytes && !frugal) return within(budgetBytes);
  const wantedBytes = Math.min(offer.usableBytes, frugal ? within(budgetBytes).peakBytes / 2 : Infinity);
  const needs = memoryNeeds(request);
  const mayStore = job.allowStorage && (frugal || needs.withoutStorageBytes > budgetBytes);
  const leastBytes = ROOM_ABOVE_THE_LEAST * (mayStore ? needs.leastBytes : needs.withoutStorageBytes);
  return within(Math.min(budgetBytes, Math.max(wantedBytes, leastBytes)));
}

/** Throws unless the job fits the first offer. */
export function plansFor(job: PlannedJob, offers: readonly Offer[]): Admission['plans'] {
  const plans = { wasm: [] as MemoryPlan[], webgpu: [] as MemoryPlan[] };
  for (const offer of offers) {
    try {
      const best = bestPlan(job, offer);
      const leaner = offer.sharers > 1 ? leanerPlans(planRequest(job, offer), best) : [];
      plans[offer.gpu ? 'webgpu' : 'wasm'] = [best, ...leaner];
    } catch (error) {
      if (offer === offers[0] || !(error instanceof TritonError)) throw error;
    }
  }
  return plans;
}
