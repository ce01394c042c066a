// Runs a range of cases, and writes a line of JSON after each, so that the parent knows where it died or hung.
import { writeSync } from 'node:fs';
import { TritonError } from '../../src/errors.js';
import { fuzzCase } from './cases.js';

const LONGEST_MESSAGE = 400;

const [seed, first, end, size] = process.argv.slice(2).map(Number);

function outcomeOf(read: () => unknown): { outcome: string; fault?: string } {
  try {
    read();
    return { outcome: 'accepted' };
  } catch (error) {
    if (!(error instanceof TritonError) || error.code === 'INTERNAL') {
      return { outcome: 'untyped', fault: String((error as Error).stack).slice(0, LONGEST_MESSAGE) };
    }
    const isOneLine = error.message.length <= LONGEST_MESSAGE && !/\p{Cc}/u.test(error.message);
    return { outcome: error.code, fault: isOneLine ? undefined : 'the message is not one short, printable line' };
  }
}

for (let index = first; index < end; index++) {
  const { target, bytes, read } = fuzzCase(seed, index, size || undefined);
  const before = process.cpuUsage();
  const result = outcomeOf(() => read(bytes));
  const { user, system } = process.cpuUsage(before);
  writeSync(1, `${JSON.stringify({ target, ...result, seconds: (user + system) / 1e6 })}\n`);
}
