import { expect, test } from 'vitest';
import { callsOfProof, idleDevice } from '../../tools/bench/shaders/counted-work.js';
import { sizesFor } from '../../src/backend/webgpu/limits.js';
import { Planner } from '../../src/backend/webgpu/planner.js';

async function dispatchesOf(log2Height) {
  const planner = new Planner(idleDevice(), sizesFor('hardware'));
  return (await callsOfProof(log2Height)).reduce((sum, call) => sum + [...planner.plan(call)].length, 0);
}

test("a GPU gets at most 700 dispatches for the shortest proof, and 6,000 for a payment's heights", async () => {
  const counts = await Promise.all([8, 8, 12, 13, 13, 14, 16].map(dispatchesOf));
  expect(counts[0]).toBeLessThanOrEqual(700);
  expect(counts.reduce((sum, count) => sum + count)).toBeLessThanOrEqual(6000);
});
