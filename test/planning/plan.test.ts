import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deriveParameters } from '../../src/stark/parameters.js';
import { storedColumns } from '../../src/planning/footprint.js';
import { memoryNeeds, planMemory } from '../../src/planning/plan.js';

const MIB = 2 ** 20;
const worker = { holdsMatrices: false, maxBufferWords: 2 ** 27 };
const gpu = { holdsMatrices: true, maxBufferWords: 2 ** 24 };

function request(log2Height, devices, security = {}) {
  return { parameters: deriveParameters(security, log2Height), traceBytes: 700 * 2 ** log2Height, devices };
}

function refusal(plan) {
  try {
    plan();
  } catch (error) {
    return error;
  }
  throw new Error('the plan was not refused');
}

test('a plan stays within the budget, and a refusal names the least budget that is accepted', () => {
  const devices = fc.constantFrom([gpu], [worker], [worker, worker], Array(5).fill(worker));
  fc.assert(
    fc.property(
      fc.integer({ min: 8, max: 21 }),
      devices,
      fc.integer({ min: 1, max: 4 }),
      fc.boolean(),
      fc.double({ min: 1, max: 30, noNaN: true }),
      (height, devices, log2ExpansionFactor, allowStorage, factor) => {
        const asked = { ...request(height, devices, { log2ExpansionFactor }), allowStorage };
        const { requiredBytes } = refusal(() => planMemory({ ...asked, budgetBytes: MIB })).details;
        expect(refusal(() => planMemory({ ...asked, budgetBytes: requiredBytes - 1 })).code).toBe('BUDGET_TOO_SMALL');
        for (const budgetBytes of [requiredBytes, Math.floor(factor * requiredBytes)]) {
          const plan = planMemory({ ...asked, budgetBytes });
          expect(plan.peakBytes).toBeLessThanOrEqual(budgetBytes);
          expect(plan.storageBytes > 0).toBe(budgetBytes < memoryNeeds(asked).withoutStorageBytes);
          expect(Math.max(...Object.values(plan.workWords))).toBeLessThanOrEqual(devices[0].maxBufferWords);
        }
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});

test('more memory keeps more columns out of the store, then saves transforms', () => {
  const plan = (mebibytes) =>
    planMemory({ ...request(16, [worker, worker]), budgetBytes: mebibytes * MIB, allowStorage: true });
  expect(plan(256)).toMatchObject({ spills: true, workers: 2 });
  expect(storedColumns(plan(400))).toBeLessThan(storedColumns(plan(256)));
  expect(plan(640)).toMatchObject({ spills: false, inPlace: true, workers: 2 });
  expect(plan(1024)).toMatchObject({ spills: false, inPlace: false, workers: 2 });
  expect(plan(2048)).toMatchObject({ cachedCosets: 3, workers: 2 });
});

test('aux columns take the room that the trace leaves', () => {
  const asked = { ...request(16, [worker, worker]), budgetBytes: 256 * MIB, allowStorage: true };
  const { residentMain, residentAux, peakBytes } = planMemory(asked);
  const columnBytes = 8 * (2 ** 16 + 105);
  expect(residentMain).toBeLessThan(379);
  expect(residentAux * columnBytes).toBeGreaterThan(0.9 * asked.traceBytes);
  expect(asked.budgetBytes - peakBytes).toBeLessThan(columnBytes);
});

test('every worker is used, and the hashing has jobs enough to keep them busy', () => {
  for (let workers = 1; workers <= 16; workers++) {
    const plan = planMemory({
      ...request(16, Array(workers).fill(worker)),
      budgetBytes: Infinity,
      allowStorage: false,
    });
    expect(plan.workers).toBe(workers);
    const hashingJobs = plan.tileRows && plan.cachedCosets > 0 ? 2 ** 16 / plan.tileRows : plan.cosets;
    const busyShare = hashingJobs / (workers * Math.ceil(hashingJobs / workers));
    expect(busyShare).toBeGreaterThanOrEqual(workers === 16 ? 1 : 0.6);
  }
});

test('a column that no buffer of the device can hold is refused', () => {
  const tiny = { holdsMatrices: true, maxBufferWords: 2 ** 16 };
  expect(refusal(() => memoryNeeds(request(16, [tiny]))).code).toBe('ALLOCATION_FAILED');
});
