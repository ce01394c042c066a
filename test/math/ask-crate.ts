import { runReference } from '../../tools/differential/support/reference.js';
import type { Question } from './questions.js';

/** The crate's answers, each with the time that it took. Needs Rust. */
export function askCrate(questions: readonly Question[]): { lists: string[][]; seconds: number }[] {
  const lines = questions.map((it) =>
    JSON.stringify({ ...it, lists: it.lists.map((list) => Array.from(list, String)) }),
  );
  const output = runReference('math', [], { input: lines.join('\n') });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
