const LONGEST_VALUE = 200;

/** Collects what differs from the expected. Values are compared as text, so a bigint equals its decimal string. */
export class Findings {
  readonly problems: string[] = [];
  comparisons = 0;

  add(problem: string): void {
    this.problems.push(problem);
  }

  compare(what: string, actual: unknown, expected: unknown): void {
    this.comparisons++;
    const [ours, theirs] = [actual, expected].map(String);
    if (expected === undefined) this.add(`${what}: the file gives no expected value`);
    else if (ours !== theirs) this.add(`${what}: expected ${shorten(theirs)}, got ${shorten(ours)}`);
  }
}

/** What checking a file of vectors gives. */
export interface VectorReport {
  readonly problems: readonly string[];
  readonly comparisons: number;
}

function shorten(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text || 'nothing';
}
