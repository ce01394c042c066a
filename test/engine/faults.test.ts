import { describe, expect, it } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { engineSettings } from '../../src/engine/options.js';
import { ProofAttempt } from '../../src/engine/orchestrator/attempt.js';
import { DevicePool } from '../../src/engine/orchestrator/device-pool.js';
import { packJob } from '../../src/engine/packed-job.js';
import { nextStep } from '../../src/engine/recovery.js';
import { DEFAULT_LIMITS, type Progress } from '../../src/entries/index.js';
import { STAGES } from '../../src/stark/prover/stages.js';
import { failureOf, merkleRoots, openEngine, QUICK, SEEDED } from './support.js';

const HALT = { program: 'halt' };
const CODES = {
  'wrong result': 'DEVICE_FAULT',
  'lost device': 'DEVICE_LOST',
  'failed allocation': 'ALLOCATION_FAILED',
};

/** One device in this thread, which spares each case the start of its workers. */
class LocalPool extends DevicePool {
  async offer() {
    this.add(openLocalWasmDevice(this.ledger));
    return [this.opened[0].device];
  }
  async start() {}
}

describe.each(Object.entries(CODES))('an attempt with a %s', (kind, code) => {
  it.each(['execution', ...STAGES])(
    `from the stage "%s" fails with ${code}, and leaves nothing held`,
    async (stage) => {
      const ledger = new MemoryLedger();
      const pool = new LocalPool({ ...engineSettings({}), gpu: {} }, ledger);
      const settings = { security: QUICK, budgetBytes: 2 ** 28, allowStorage: false, fault: { kind, stage } };
      const stages: string[] = [];
      const attempt = new ProofAttempt({ pool, ledger, limits: DEFAULT_LIMITS }, settings, (event) =>
        stages.push(event.stage),
      );
      expect((await failureOf(attempt.prove(packJob(HALT, 'job')))).code).toBe(code);
      expect(stages).toContain(stage);
      // A device that fails its self-test never sees the witness.
      if (stage === 'execution') expect(stages).not.toContain('main table');
      else expect(ledger.usedBytes).toBe(0);
    },
  );
});

describe('an engine', () => {
  it('with a forced backend gives the typed error, and proves again afterwards', async () => {
    const engine = await openEngine({}, { faults: [{ kind: 'lost device', stage: 'aux table' }] });
    expect((await failureOf(engine.prove(HALT, QUICK))).code).toBe('DEVICE_LOST');
    expect((await engine.prove(HALT, QUICK)).stats.recoveries).toEqual([]);
  });

  it('under auto finishes after each kind of fault, says so, and keeps a fixed seed', async () => {
    const expected = await (await openEngine()).prove(HALT, SEEDED);
    for (const [kind, code] of Object.entries(CODES)) {
      const engine = await openEngine({ backend: 'auto' }, { faults: [{ kind, stage: 'quotient' }] });
      const progress: Progress[] = [];
      const { proof, stats } = await engine.prove(HALT, { ...SEEDED, onProgress: (event) => progress.push(event) });
      expect(stats.recoveries).toMatchObject([{ code }]);
      expect(merkleRoots(proof)).toEqual(merkleRoots(expected.proof));
      const fractions = progress.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      if (kind === 'failed allocation') expect(stats.peakBytes).toBeLessThan(expected.stats.peakBytes);
    }
  });

  it('under auto gives up when Wasm fails twice', async () => {
    const engine = await openEngine(
      { backend: 'auto' },
      { faults: Array(4).fill({ kind: 'wrong result', stage: 'execution' }) },
    );
    expect(await failureOf(engine.prove(HALT, QUICK))).toMatchObject({
      code: 'DEVICE_FAULT',
      message: expect.stringContaining('self-test'),
    });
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
