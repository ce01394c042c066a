import type { MemoryPlan } from '../../planning/plan.js';
import type { BackendName } from '../types.js';
import { filledBytes, witnessBytes } from '../witness.js';
import type { ScheduledJob } from './scheduled-job.js';

/** The traces that wait for their turn take at most this part of the budget together, and this part each. */
const SHARE_OF_ALL_TRACES = 1 / 4;
const SHARE_OF_ONE_TRACE = 1 / 16;

/** A table of 2^17 rows. A taller one would stall the caller's thread on its way to a GPU in another process. */
const MOST_FILLED_BYTES = filledBytes(2 ** 17);

/** Granted beyond a plan where there is room, since a GPU's staging can run ahead of what the plan assumes. */
const SPARE_BYTES = 2 ** 24;

/** A proof on a GPU gets twice its plan only where that leaves the other jobs some room. */
const MOST_ROOMY_SHARE = 0.8;

/** Divides one budget among the jobs of a call. Each orchestrator's ledger holds its job to what is granted here. */
export class BudgetShares {
  readonly #jobs: readonly ScheduledJob[];
  readonly #usableBytes: number;

  constructor(jobs: readonly ScheduledJob[], usableBytes: number) {
    this.#jobs = jobs;
    this.#usableBytes = usableBytes;
  }

  /** For the first run of a job, which keeps its trace if that fits. */
  grantTrace(job: ScheduledJob): void {
    job.grantedBytes = this.#usableBytes * Math.min(SHARE_OF_ALL_TRACES / this.#jobs.length, SHARE_OF_ONE_TRACE);
  }

  /** Grants the room to fill a table ahead of its proof, unless a proof on the GPU might have to wait for that room. */
  grantFilling(job: ScheduledJob): boolean {
    const tableBytes = filledBytes(job.rows);
    const bytes = job.admission!.measurement.traceBytes + tableBytes;
    const unproven = this.#jobs.filter(({ phase }) => phase === 'admitted' || phase === 'filling');
    const largestPlanBytes = Math.max(...unproven.map(({ admission }) => admission!.plans.webgpu[0]?.peakBytes ?? 0));
    const onGpu = this.#jobs.find(({ phase, attempt }) => phase === 'proving' && attempt!.backend === 'webgpu');
    const keptBytes = Math.max(0, largestPlanBytes - (onGpu?.grantedBytes ?? 0));
    if (tableBytes > MOST_FILLED_BYTES || bytes + keptBytes > this.#freeFor(job)) return false;
    job.grantedBytes = bytes;
    return true;
  }

  /** Grants the fastest of the job's plans that fits beside the others. A job that would be alone always gets its best. */
  grantProof(job: ScheduledJob, backend: BackendName): MemoryPlan | undefined {
    const plans = job.admission!.plans[backend];
    // A plan counts its job's trace, but not a whole table.
    const bytesOf = (plan: MemoryPlan): number => plan.peakBytes + (job.isFilled ? witnessBytes(job.witness) : 0);
    const fits = (plan: MemoryPlan): boolean => bytesOf(plan) <= this.#freeFor(job);
    const isAlone = this.#jobs.every(({ grantedBytes }) => grantedBytes === 0);
    if (isAlone) {
      // Running a program again costs less than a slower plan.
      const others = this.#jobs.filter((other) => other !== job).sort((a, b) => a.rows - b.rows);
      for (const holder of job.isFilled ? [...others, job] : others) if (!fits(plans[0])) holder.dropWitness();
    }
    const plan = isAlone ? plans[0] : plans.find(fits);
    if (plan) job.grantedBytes = withSpareRoom(bytesOf(plan), this.#freeFor(job), backend);
    return plan;
  }

  #freeFor(job: ScheduledJob): number {
    return this.#jobs.reduce((free, other) => free - (other === job ? 0 : other.reservedBytes), this.#usableBytes);
  }
}

function withSpareRoom(bytes: number, freeBytes: number, backend: BackendName): number {
  // Below half of its grant, a GPU makes new buffers without waiting for the freed ones to go.
  const roomy = 2 * (bytes + SPARE_BYTES);
  if (backend === 'webgpu' && roomy <= MOST_ROOMY_SHARE * freeBytes) return roomy;
  return bytes + Math.min(SPARE_BYTES, Math.max(0, freeBytes - bytes));
}
