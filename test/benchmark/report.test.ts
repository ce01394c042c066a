import { expect, test, vi } from 'vitest';
import { reportToText } from '../../src/benchmark/report-text.js';
import { verdictOf } from '../../src/benchmark/report.js';
import { runBenchmark } from '../../src/benchmark/run.js';
import { STAND_IN_PAYMENT } from '../../src/benchmark/stand-in.js';
import { createEngine } from '../../src/engine/engine.js';
import { TritonError } from '../../src/errors.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import { assemble } from '../../src/isa/assembler.js';
import { measure } from '../../src/vm/measure.js';

vi.mock('../../src/engine/engine.js', () => ({ createEngine: vi.fn() }));
vi.mock('../../src/benchmark/adapter.js', () => ({
  examineAdapter: async () => ({
    adapterFault: { code: 'BACKEND_UNAVAILABLE', stage: 'opening', message: 'no adapter' },
  }),
}));

test("the stand-in has seven programs, with a payment's heights", () => {
  const heights = STAND_IN_PAYMENT.map(({ job }) => {
    const nonDeterminism = toNonDeterminism(job.nonDeterminism);
    return measure({ program: assemble(job.program), publicInput: job.publicInput.map(BigInt), nonDeterminism })
      .log2PaddedHeight;
  });
  expect(heights).toEqual([8, 8, 12, 13, 13, 14, 16]);
  expect(new Set(STAND_IN_PAYMENT.map(({ job }) => job.program)).size).toBe(7);
});

const stats = {
  backend: 'wasm',
  log2PaddedHeight: 8,
  seconds: 1,
  stages: { quotient: 1 },
  peakBytes: 1,
  budgetBytes: 2,
};

/** Job 0 is lost in its quotient and made again, wrongly. Job 1 ends the call in FRI. */
function faultyEngine() {
  const close = vi.fn();
  const proveAll = async (_, { onProgress, onProof }) => {
    for (const stage of ['execution', 'main table', 'quotient', 'execution', 'openings']) onProgress({ job: 0, stage });
    onProgress({ job: 1, stage: 'FRI' });
    onProgress({ job: 2, stage: 'DEEP' });
    const recoveries = [{ backend: 'webgpu', code: 'DEVICE_LOST', message: 'gone' }];
    onProof({ proof: { words: BigUint64Array.of(1n) }, stats: { ...stats, recoveries } }, 0);
    throw new TritonError('ALLOCATION_FAILED', 'no memory', { job: 1 });
  };
  return { backend: { threads: 2 }, proveAll, close };
}

test('a report has every fault with its code and stage, and a wrong proof fails it', async () => {
  const engine = faultyEngine();
  createEngine.mockResolvedValueOnce(engine).mockRejectedValueOnce(new TritonError('WORKER_FAILED', 'no worker'));
  const report = await runBenchmark({ package: '1.2.3', form: 'short', host: 'a host', cores: 4, engine: {} });
  expect(report.runs.map(({ faults }) => faults.map(({ code, stage, job }) => [code, stage, job]))).toEqual([
    [
      ['ALLOCATION_FAILED', 'FRI', 'factor lock'],
      ['DEVICE_LOST', 'quotient', 'hash lock'],
    ],
    [['WORKER_FAILED', 'opening', undefined]],
  ]);
  expect(engine.close).toHaveBeenCalledOnce();
  expect(verdictOf(report)).toEqual({ passed: false, text: "1 of 1 proofs differ from the crate's." });
  expect(reportToText(report)).toMatch(
    /1\.2\.3.*WebGPU: BACKEND_UNAVAILABLE.*wasm: failed.*A WRONG PROOF.*DEVICE_LOST in the stage "quotient"/s,
  );
});
