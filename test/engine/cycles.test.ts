import { afterAll, expect, test } from 'vitest';
import { createEngine } from '../../src/entries/index.js';

const ENDLESS = { program: 'call f f: recurse' };
const engine = await createEngine({ backend: 'wasm', threads: 1, limits: { maxCycles: 2 ** 31 } });
afterAll(() => engine.close());

test.each([
  ['run', (options) => engine.run(ENDLESS, options), 0],
  ['estimate', (options) => engine.estimate(ENDLESS, options), 0],
  ['proveAll', (options) => engine.proveAll([{ program: 'halt' }, ENDLESS], options), 1],
])('%s counts the cycles of a long run, until the callback throws', async (_, call, job) => {
  const enough = new Error('enough');
  const seen: [number, number][] = [];
  const onCycles = (...report: [number, number]) => {
    if (seen.push(report) === 2) throw enough;
  };
  await expect(call({ onCycles })).rejects.toBe(enough);
  expect(seen.map(([, index]) => index)).toEqual([job, job]);
  expect(seen[1][0]).toBeGreaterThan(seen[0][0]);
  expect((await engine.run({ program: 'halt' })).cycles).toBe(1);
});
