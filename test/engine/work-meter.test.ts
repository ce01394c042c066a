import { expect, onTestFinished, test, vi } from 'vitest';
import { WorkMeter } from '../../src/engine/orchestrator/work-meter.js';

test('the meter counts work beside a busy device, and not the wait for it', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const meter = new WorkMeter();
  const device = meter.watch({
    finish: () => new Promise<void>((resolve) => setTimeout(() => ((now += 60_000), resolve()))),
  });

  const finished = device.finish();
  now += 2000;
  await Promise.resolve();
  now += 1000;
  await finished;
  now += 4000;
  expect(meter.seconds).toBe(7);
  await device.finish();
  expect(meter.seconds).toBe(7);
});
