// Long polynomials, here and in twenty-first, each on one thread. Run by itself, it prints the table.
import { pathToFileURL } from 'node:url';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { askCrate } from '../../test/math/ask-crate.js';
import { fingerprint, ourAnswer, type Question } from '../../test/math/questions.js';

export interface PolynomialTiming {
  readonly task: string;
  /** The best of several runs, from packed words to packed words. */
  readonly seconds: number;
  readonly crateSeconds: number;
  readonly ratio: number;
}

const RUNS = 5;

const TASKS = [
  { task: 'multiply, degree 2^16', operation: 'multiply', counts: [2 ** 16 + 1, 2 ** 16 + 1] },
  { task: 'interpolate, 2^14 points', operation: 'interpolate', counts: [2 ** 14, 2 ** 14] },
];

function measure(task: string, question: Question): PolynomialTiming {
  const theirs = askCrate(Array.from({ length: RUNS }, () => question));
  const times = theirs.map(({ lists }) => {
    const start = performance.now();
    const ours = ourAnswer(question);
    const seconds = (performance.now() - start) / 1000;
    if (fingerprint(ours) !== fingerprint(lists)) throw new Error(`${task}: the result is not the crate's`);
    return seconds;
  });
  const [seconds, crateSeconds] = [Math.min(...times), Math.min(...theirs.map((answer) => answer.seconds))];
  return { task, seconds, crateSeconds, ratio: seconds / crateSeconds };
}

/** Needs Rust. */
export function measurePolynomials(): PolynomialTiming[] {
  const seed = new Uint8Array(32);
  return (['base', 'extension'] as const).flatMap((field) =>
    TASKS.map(({ task, operation, counts }) => {
      const lists = counts.map((count, stream) => seededWords(seed, stream, field === 'base' ? count : 3 * count));
      return measure(`${task}, ${field} field`, { field, operation, lists, numbers: [] });
    }),
  );
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) console.table(measurePolynomials());
