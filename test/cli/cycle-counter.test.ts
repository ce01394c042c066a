import { expect, onTestFinished, test, vi } from 'vitest';
import { countingCycles } from '../../src/cli/cycle-counter.js';
import { runInSteps } from '../../src/vm/run.js';
import { errorOf, executionOf } from '../vm/support.js';

/** What an endless run writes, on a clock that moves by `tick` milliseconds at each look. */
function shownOf(isTTY: boolean, tick: number) {
  const before = process.stderr.isTTY;
  onTestFinished(() => {
    process.stderr.isTTY = before;
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  process.stderr.isTTY = isTTY;
  vi.stubEnv('TERM', 'xterm');
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += tick));
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const endless = executionOf('call f f: recurse');
  const error = errorOf(() => countingCycles({ maxCycles: 3000 }, (options) => runInSteps(endless, options)));
  expect(error.details.limit).toBe('maxCycles');
  return write.mock.calls.map(([text]) => text);
}

test('a long run shows its cycles on a terminal, and erases them', () => {
  expect(shownOf(true, 1000).slice(-2)).toEqual(['\r\x1b[Kcycle 2,048 of at most 3,000', '\r\x1b[K']);
});

test('a short run shows nothing', () => expect(shownOf(true, 1)).toEqual([]));

test('a pipe is shown nothing', () => expect(shownOf(false, 1000)).toEqual([]));
