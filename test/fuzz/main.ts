// npm run fuzz -- [--seed N] [--first N] [--small N] [--large N] [--largest N]
// Each of the last three is a number of cases. `--first N` with a count of 1 runs a faulty case again.
import { parseArgs } from 'node:util';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { fuzz } from './supervisor.js';

const count = (value: number) => ({ type: 'string', default: String(value) }) as const;
const { values } = parseArgs({
  options: { seed: count(1), first: count(0), small: count(200_000), large: count(550), largest: count(55) },
});

const SIZES = { small: undefined, large: 2 ** 24, largest: DEFAULT_LIMITS.maxFileBytes };
for (const name of ['small', 'large', 'largest'] as const) {
  const [seed, first, cases] = [values.seed, values.first, values[name]].map(Number);
  const { outcomes, faults, slowestSeconds } = await fuzz({ seed, first, cases, size: SIZES[name] });
  console.log(`${cases} ${name} files: ${JSON.stringify(outcomes)}; the slowest took ${slowestSeconds} s of CPU`);
  for (const fault of faults) console.error(`  ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
