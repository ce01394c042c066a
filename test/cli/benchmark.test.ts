import { expect, test } from 'vitest';
import { sandbox } from './sandbox.js';

test("benchmark reports the crate's proofs on Wasm and under auto, and why it found no adapter", () => {
  const noDriver = { VK_ICD_FILENAMES: '/none.json', VK_DRIVER_FILES: '/none.json' };
  const { status, stdout } = sandbox().run(
    'benchmark --short --json --threads 2 --memory-budget 512MiB',
    undefined,
    noDriver,
  );
  const { form, adapter, adapterFault, runs } = JSON.parse(stdout);
  expect({ status, form }).toEqual({ status: 0, form: 'short' });
  expect(adapter?.description ?? adapterFault.code).toMatch(
    process.platform === 'linux' ? /^BACKEND_UNAVAILABLE$/ : /./,
  );
  for (const run of [runs[0], runs.at(-1)]) {
    expect(run.jobs.map(({ correct, stats }) => [correct, stats.log2PaddedHeight, stats.budgetBytes])).toEqual(
      [8, 8, 12].map((height) => [true, height, 2 ** 29]),
    );
  }
  expect([runs[0].backend, runs.at(-1).backend]).toEqual(['wasm', 'auto']);
});
