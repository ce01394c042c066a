import { afterAll, beforeAll, expect, it } from 'vitest';
import { takeExecution, packJob } from '../../src/engine/packed-job.js';
import {
  createEngine,
  DEFAULT_LIMITS,
  proofToBytes,
  type Progress,
  type ProveResult,
} from '../../src/entries/index.js';
import { STAGES } from '../../src/stark/prover/stages.js';
import { proveLocally } from '../support/proving.js';
import { FACTORS, failureOf, merkleRoots, openEngine, QUICK, SEEDED, TALLER } from './support.js';

const ALL_STAGES = ['execution', 'start-up', ...STAGES, 'verification'];

const engine = await createEngine({ backend: 'wasm', threads: 2 });
const events: Progress[] = [];
let seeded: ProveResult;
beforeAll(async () => {
  seeded = await engine.prove(FACTORS, { ...SEEDED, onProgress: (event) => events.push(event) });
});
afterAll(() => engine.close());

function expectToRiseToOne(progress: Progress[]) {
  const fractions = progress.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
}

it("gives the prover's own bytes for a seed", async () => {
  const execution = takeExecution(packJob(FACTORS, 'job'), DEFAULT_LIMITS);
  const { claim, proof } = await proveLocally(execution, { security: QUICK, seed: new Uint8Array(32).fill(0x2a) });
  expect(seeded.claim).toEqual(claim);
  expect(Buffer.compare(proofToBytes(seeded.proof), proofToBytes(proof))).toBe(0);
});

it('verifies a proof, and rejects it under another claim or other options', async () => {
  const { claim, proof } = seeded;
  expect(await engine.verify(claim, proof, QUICK)).toBe(true);
  const rejection = { code: 'INVALID_PROOF', details: { reason: expect.any(String) } };
  expect(await failureOf(engine.verify({ ...claim, input: [92n] }, proof, QUICK))).toMatchObject(rejection);
  expect(await failureOf(engine.verify(claim, proof))).toMatchObject(rejection);
  expect((await failureOf(engine.verify(proof, claim))).message).toMatch(/^claim: .*got a proof/);
});

it('reports every stage in order, with a fraction that never falls', () => {
  expect([...new Set(events.map(({ stage }) => stage))]).toEqual(ALL_STAGES);
  expectToRiseToOne(events);
  expect(Math.max(...events.map(({ usedBytes }) => usedBytes))).toBeLessThanOrEqual(seeded.stats.peakBytes);
  expect(events.at(-1)!.usedBytes).toBe(0);
});

it('gives statistics that add up, as plain JSON', () => {
  const { stats } = seeded;
  expect(JSON.parse(JSON.stringify(stats))).toEqual(stats);
  expect(stats).toMatchObject({ backend: 'wasm', threads: 2, log2PaddedHeight: 8, storageBytes: 0, recoveries: [] });
  expect(Object.keys(stats.stages)).toEqual(ALL_STAGES);
  expect(Object.values(stats.stages).reduce((sum, seconds) => sum + seconds)).toBeLessThanOrEqual(stats.seconds);
  expect(stats.hostSeconds).toBeLessThan(stats.seconds);
  for (const count of ['hostSeconds', 'bytesUploaded', 'bytesDownloaded', 'readbacks', 'submissions'] as const) {
    expect(stats[count], count).toBeGreaterThan(0);
  }
});

it('draws fresh randomness: two proofs of one claim share no Merkle root', async () => {
  const [first, second] = await Promise.all([engine.prove(FACTORS, QUICK), engine.prove(FACTORS, QUICK)]);
  const roots = [first, second, seeded].flatMap(({ proof }) => merkleRoots(proof));
  expect(roots.length).toBeGreaterThanOrEqual(12);
  expect(new Set(roots).size).toBe(roots.length);
});

it('estimates what a proof then takes, and gives the same bytes through storage', async () => {
  const { memory, ...estimate } = await engine.estimate(TALLER, QUICK);
  expect(estimate).toMatchObject({ output: [3n], cycles: 1210, tallestTable: 'processor', log2PaddedHeight: 11 });
  const tooSmall = await failureOf(engine.prove(TALLER, { ...QUICK, memoryBudget: memory.leastBytes - 1 }));
  expect(tooSmall).toMatchObject({ code: 'BUDGET_TOO_SMALL', details: { requiredBytes: memory.leastBytes } });

  const memoryBudget = memory.withoutStorageBytes - 1;
  const { plan } = await engine.estimate(TALLER, { ...QUICK, memoryBudget });
  const stored = await engine.prove(TALLER, { ...SEEDED, memoryBudget });
  expect(stored.stats).toMatchObject({ budgetBytes: memoryBudget });
  expect(stored.stats.storageBytes).toBeLessThanOrEqual(plan!.storageBytes);
  expect(stored.stats.storageBytes).toBeGreaterThan(0.9 * plan!.storageBytes);
  expect(stored.stats.peakBytes).toBeLessThanOrEqual(plan!.peakBytes);
  expect(merkleRoots(stored.proof)).toEqual(merkleRoots((await engine.prove(TALLER, SEEDED)).proof));
});

it('starts on Wasm under auto, and says why', async () => {
  const { backend } = await openEngine({ backend: 'auto', threads: 3 });
  const reason = expect.stringMatching(/no GPU|software|no WebGPU adapter|not been timed/);
  expect(backend).toEqual({ name: 'wasm', adapter: 'CPU', threads: 3, reason });
});
