const LONGEST_WORD = 64;

/** The candidate that `word` is most likely a misspelling of, if any is close. Case and separators do not count. */
export function nearestWord(word: string, candidates: readonly string[]): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const letters = lettersOf(word);
  let nearest: string | undefined;
  let least = Math.min(3, Math.round(letters.length / 3)) + 1;
  for (const candidate of candidates) {
    const other = lettersOf(candidate);
    if (Math.abs(other.length - letters.length) >= least) continue;
    const distance = editDistance(letters, other);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

function lettersOf(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, '');
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}
