import { describe, expect, it, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { engineSettings } from '../../src/engine/options.js';
import { ProofAttempt } from '../../src/engine/orchestrator/attempt.js';
import { Orchestrator } from '../../src/engine/orchestrator/orchestrator.js';
import { planRequest } from '../../src/engine/orchestrator/planning.js';
import { SpanLog } from '../../src/engine/orchestrator/span-log.js';
import { WorkMeter } from '../../src/engine/orchestrator/work-meter.js';
import { packJob } from '../../src/engine/packed-job.js';
import { nextStep } from '../../src/engine/scheduling/recovery.js';
import { DEFAULT_LIMITS, type Progress } from '../../src/entries/index.js';
import { planOf } from '../../src/planning/plan.js';
import { STAGES } from '../../src/stark/prover/stages.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { withFaults } from '../support/faulty-device.js';
import { failureOf, merkleRoots, openEngine, openScriptedEngine, QUICK, SEEDED, TALLER } from './support.js';

const HALT = { program: 'halt' };
const CODES = {
  'wrong result': 'DEVICE_FAULT',
  'lost device': 'DEVICE_LOST',
  'failed allocation': 'ALLOCATION_FAILED',
};

const orchestrator = new Orchestrator({ report: () => {}, countCycles: () => {} });
await orchestrator.open({ ...engineSettings({}), gpu: {} });
const offers = [{ devices: 1, sharers: 1, budgetBytes: 2 ** 28, usableBytes: 2 ** 28, frugal: false }];
const admit = async (job) =>
  (await orchestrator.admit(packJob(job, 'job'), { security: QUICK, offers, traceAllowanceBytes: 0 } as never))
    .admission;
const admission = await admit(HALT);

/** On one device in this thread, which spares each case the start of its workers. */
function localAttempt(onStage, fault = () => undefined, seeded = true, admitted = admission) {
  const ledger = new MemoryLedger();
  const devices = {
    ledger,
    meter: new WorkMeter(),
    take: async () => [withFaults(openLocalWasmDevice(ledger), fault)],
  };
  const [plan] = admitted.plans.wasm;
  const seed = new Uint8Array(32).fill(7);
  const attempt = new ProofAttempt(
    { devices, limits: DEFAULT_LIMITS, spans: new SpanLog(), report() {}, onStage },
    { job: 0, admission: admitted, plan, devices: [0], grantedBytes: plan.peakBytes, seed: seeded ? seed : undefined },
  );
  return { ledger, seed, attempt, prove: (job = packJob(HALT, 'job')) => attempt.prove({ job }) };
}

describe.each(Object.entries({ ...CODES, 'wrong result': 'INVALID_PROOF' }))('an attempt with a %s', (kind, code) => {
  it.each(STAGES)(`from the stage "%s" ends in ${code}, and leaves nothing held`, async (from) => {
    let fault;
    const { ledger, seed, prove } = localAttempt(
      (stage) => (fault ??= stage === from ? kind : undefined),
      () => fault,
    );
    const verified = prove().then(({ proof }) => verifyProof(admission.claim, proof, QUICK));
    expect((await failureOf(verified)).code).toBe(code);
    expect(ledger.usedBytes).toBe(0);
    expect(seed).toEqual(new Uint8Array(32));
  });
});

it.each(STAGES)('an attempt that is cancelled at "%s" gets back the tiles that it has lent', async (at) => {
  const admitted = await admit(TALLER);
  const request = planRequest({ ...admitted, ...admitted.measurement, allowStorage: false }, offers[0]);
  const plan = planOf(request, { ...admitted.plans.wasm[0], tiled: true });
  expect(plan.tileRows).toBeGreaterThan(0);
  const taller = { ...admitted, plans: { wasm: [plan], webgpu: [] } };
  const { ledger, attempt, prove } = localAttempt((stage) => stage === at && attempt.cancel(), undefined, true, taller);
  expect((await failureOf(prove(packJob(TALLER, 'job')))).code).toBe('ABORTED');
  expect(ledger.usedBytes).toBe(0);
});

it.each(['execution', 'main commitment', 'quotient'])(
  'an attempt that is cancelled at "%s" leaves nothing held',
  async (at) => {
    const { ledger, attempt, prove } = localAttempt((stage) => stage === at && attempt.cancel());
    expect((await failureOf(prove())).code).toBe('ABORTED');
    expect(ledger.usedBytes).toBe(0);
  },
);

it.each([true, false])('an attempt that succeeds zeroes its seed (given by the caller: %s)', async (seeded) => {
  const draw = vi.spyOn(crypto, 'getRandomValues');
  const seedInUse = () => (seeded ? seed : draw.mock.results[0].value);
  let whileProving;
  const { seed, prove } = localAttempt(
    (stage) => stage === 'quotient' && (whileProving = seedInUse().slice()),
    undefined,
    seeded,
  );
  await prove();
  expect(whileProving.some((byte) => byte !== 0)).toBe(true);
  expect(seedInUse()).toEqual(new Uint8Array(32));
  draw.mockRestore();
});

it('an attempt charges its trace before the program runs', async () => {
  const { ledger, prove } = localAttempt(() => {});
  const seen = vi.fn(() => ledger.usedBytes);
  await prove(Object.defineProperty(packJob(HALT, 'job'), 'program', { get: () => (seen(), HALT.program) }));
  expect(seen).toHaveNthReturnedWith(1, admission.measurement.traceBytes);
});

describe('an engine', () => {
  it('with a forced backend gives the typed error, and proves again afterwards', async () => {
    const engine = await openScriptedEngine(
      {},
      { faults: { orchestrator: [{ kind: 'lost device', stage: 'aux table' }] } },
    );
    expect((await failureOf(engine.prove(HALT, QUICK))).code).toBe('DEVICE_LOST');
    expect((await engine.prove(HALT, QUICK)).stats.recoveries).toEqual([]);
  });

  it('under auto finishes after each kind of fault, says so, and keeps a fixed seed', async () => {
    const expected = await (await openEngine()).prove(HALT, SEEDED);
    for (const [kind, code] of Object.entries(CODES)) {
      const engine = await openScriptedEngine(
        { backend: 'auto' },
        { faults: { orchestrator: [{ kind, stage: 'quotient' }] } },
      );
      const progress: Progress[] = [];
      const { proof, stats } = await engine.prove(HALT, { ...SEEDED, onProgress: (event) => progress.push(event) });
      expect(stats.recoveries).toMatchObject([{ code }]);
      expect(merkleRoots(proof)).toEqual(merkleRoots(expected.proof));
      const fractions = progress.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      if (kind === 'failed allocation') expect(stats.peakBytes).toBeLessThan(expected.stats.peakBytes);
    }
  });

  it('under auto gives up when Wasm fails twice, and shows no witness to a worker that failed its self-test', async () => {
    const device = Array(4).fill({ kind: 'wrong result', stage: 'self-test' });
    const engine = await openScriptedEngine({ backend: 'auto' }, { faults: { device } });
    const stages = new Set();
    expect(
      await failureOf(engine.prove(HALT, { ...QUICK, onProgress: ({ stage }) => stages.add(stage) })),
    ).toMatchObject({
      code: 'DEVICE_FAULT',
      message: expect.stringContaining('self-test'),
    });
    expect([...stages]).toEqual(['execution', 'start-up']);
  });
});

it.each([
  ['webgpu DEVICE_LOST', 'new devices'],
  ['webgpu ALLOCATION_FAILED', 'new devices'],
  ['webgpu DEVICE_FAULT', 'wasm'],
  ['webgpu BACKEND_UNAVAILABLE', 'wasm'],
  ['webgpu DEVICE_LOST, webgpu WORKER_FAILED', 'wasm'],
  ['webgpu DEVICE_LOST, webgpu DEVICE_LOST, wasm WORKER_FAILED', 'new devices'],
  ['wasm WORKER_FAILED, wasm DEVICE_FAULT', 'give up'],
])('after %s, auto chooses: %s', (history, step) => {
  const failures = history.split(', ').map((failure) => failure.split(' '));
  expect(nextStep(failures.map(([backend, code]) => ({ backend, code, message: '' })))).toBe(step);
});
