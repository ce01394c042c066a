import { expect, it, vi } from 'vitest';
import { engineSettings } from '../../src/engine/options.js';
import { bestPlan, planRequest } from '../../src/engine/orchestrator/planning.js';
import { BudgetShares } from '../../src/engine/scheduling/budget-shares.js';
import { Resources } from '../../src/engine/scheduling/resources.js';
import { ScheduledJob } from '../../src/engine/scheduling/scheduled-job.js';
import { deriveParameters } from '../../src/stark/parameters.js';
import { memoryNeeds } from '../../src/planning/plan.js';
import { FACTORS, failureOf, merkleRoots, openEngine, SEEDED, watchWorkers } from './support.js';

const MIB = 2 ** 20;

function resources(bytes: number, threads: number, cores = threads, jobs = 1) {
  return new Resources(
    { ...engineSettings({ backend: 'wasm', threads }, cores), gpu: {} },
    { bytes, chosen: true },
    jobs,
    false,
  );
}

it.each([
  [256, 16, 16, { orchestrators: 1, wasmWorkers: 4, usableBytes: 184 * MIB, collectsGarbage: true }],
  [256, 16, 2, { orchestrators: 1, wasmWorkers: 2, usableBytes: 216 * MIB, collectsGarbage: true }],
  [8192, 16, 2, { orchestrators: 4, wasmWorkers: 16, usableBytes: 8192 * MIB, collectsGarbage: false }],
])(
  '%i MiB for seven jobs, with %i threads on %i cores, pays for the threads first',
  (mebibytes, threads, cores, expected) => {
    expect(resources(mebibytes * MIB, threads, cores, 7)).toMatchObject(expected);
  },
);

it.each([15, 19])('the threads make no job of 2^%i rows need storage, or a larger budget', (height) => {
  const job = { parameters: deriveParameters({}, height), traceBytes: 700 * 2 ** height, allowStorage: true };
  const { leastBytes, withoutStorageBytes } = memoryNeeds(planRequest(job, resources(Infinity, 1).offer(undefined)));
  const planWithin = (bytes: number) => bestPlan(job, resources(bytes, 16).offer(undefined));
  expect(planWithin(leastBytes).peakBytes).toBeLessThanOrEqual(leastBytes);
  expect(planWithin(withoutStorageBytes)).toMatchObject({ storageBytes: 0 });
  expect(() => planWithin(leastBytes - 1)).toThrow('too small');
});

it('jobs share a budget: one takes a leaner plan, one waits, and one that is alone pushes traces out', () => {
  const jobs = [[700], [400, 250], [200]].map((peaks, index) => {
    const job = new ScheduledJob(index, {} as never);
    job.admission = {
      parameters: { traceLength: 256 },
      plans: { wasm: peaks.map((peak) => ({ peakBytes: peak * MIB })) },
    } as never;
    return job;
  });
  const shares = new BudgetShares(jobs, 1000 * MIB);
  expect(jobs.map((job) => shares.grantProof(job, 'wasm')?.peakBytes)).toEqual([700 * MIB, 250 * MIB, undefined]);
  expect(jobs.reduce((sum, job) => sum + job.grantedBytes, 0)).toBeLessThanOrEqual(1000 * MIB);

  for (const job of jobs) job.grantedBytes = 0;
  jobs[2].witness = { filled: new BigUint64Array(2 ** 18) };
  expect(new BudgetShares(jobs, 701 * MIB).grantProof(jobs[0], 'wasm')).toBeDefined();
  expect(jobs[2].witness).toBeUndefined();
});

it('an idle engine ends its workers, and wakes by itself', async () => {
  const workers = watchWorkers();
  const engine = await openEngine({}, { idleSeconds: 0.2 });
  const before = await engine.prove(FACTORS, SEEDED);
  expect(workers).toHaveLength(2);
  await vi.waitFor(() => expect(workers).toEqual([]), 60_000);
  expect(merkleRoots((await engine.prove(FACTORS, SEEDED)).proof)).toEqual(merkleRoots(before.proof));
});

it('warmUp starts every thread that a proof then uses, whatever the limits, and await using closes the engine', async () => {
  const workers = watchWorkers();
  const engine = await openEngine({ limits: { maxCycles: 1 } });
  {
    await using scoped = engine;
    await scoped.warmUp();
    expect(workers).toHaveLength(2);
  }
  expect(workers).toEqual([]);
  expect((await failureOf(engine.warmUp())).code).toBe('CLOSED');
});
