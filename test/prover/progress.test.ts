import { expect, test, vi } from 'vitest';
import type { Device } from '../../src/backend/device.js';
import { workOf } from '../../src/backend/kernel-work.js';
import type { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { range } from '../../src/math/runs.js';
import { plannedWork } from '../../src/stark/prover/planned-work.js';
import { STAGES, type StageName } from '../../src/stark/prover/stages.js';
import { ProverTranscript } from '../../src/stark/transcript.js';
import { idleGpuDevice, idleWasmDevice, proveIdly, STORED } from '../support/idle-proof.js';

// The openings are planned for queries that fall evenly on the cosets.
vi.spyOn(ProverTranscript.prototype, 'sampleIndices').mockImplementation((_, count) => range(count));

/** Returns by how much each report rose. */
function expectRiseToOne(reports: { stage: StageName; fraction: number }[]) {
  const fractions = reports.map(({ fraction }) => fraction);
  const rises = fractions.slice(1).map((fraction, index) => fraction - fractions[index]);
  expect([...new Set(reports.map(({ stage }) => stage))]).toEqual(STAGES);
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(Math.min(...rises)).toBeGreaterThanOrEqual(0);
  return rises;
}

test.each([
  ['a short trace', 8, { blockRows: 128 }],
  ['values in place, on split cosets', 13, { inPlace: true, cosets: 32, workers: 3 }],
  ['cached cosets', 13, { cachedCosets: 3, workers: 2 }],
  ['a store', 11, { ...STORED, blockRows: 512, bundle: 2 }],
])('with %s, each stage does the work that was planned, and progress follows it', async (_, log2Height, changes) => {
  const reports: { stage: StageName; fraction: number }[] = [];
  const counted = Object.fromEntries(STAGES.map((stage) => [stage, 0]));
  const open = (ledger: MemoryLedger): Device => {
    const device = idleWasmDevice(ledger);
    const run = device.run.bind(device);
    device.run = (call) => {
      counted[reports.at(-1)!.stage] += workOf(call);
      run(call);
    };
    return device;
  };
  const { parameters, plan } = await proveIdly(log2Height, changes, open, {
    onProgress: (stage, fraction) => reports.push({ stage, fraction }),
  });
  const planned = plannedWork(parameters, plan);
  for (const stage of STAGES) expect(Math.abs(counted[stage] / planned[stage] - 1), stage).toBeLessThan(0.1);
  expect(Math.max(...expectRiseToOne(reports))).toBeLessThan(0.05);
});

test("a GPU's progress rises within stages too, though the host runs ahead of it", async () => {
  const reports: { stage: StageName; fraction: number }[] = [];
  await proveIdly(13, {}, idleGpuDevice, { onProgress: (stage, fraction) => reports.push({ stage, fraction }) });
  expect(expectRiseToOne(reports).filter((rise) => rise > 0).length).toBeGreaterThan(STAGES.length);
});
