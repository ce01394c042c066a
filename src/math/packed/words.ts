/** The same memory as 32-bit halves, which a loop moves without making a BigInt of each word. */
export function halvesOf(words: BigUint64Array): Uint32Array {
  return new Uint32Array(words.buffer, words.byteOffset, 2 * words.length);
}

/** A copy that is cut, or filled up with zeros, to `length` words. */
export function resized(words: BigUint64Array, length: number): BigUint64Array {
  const copy = new BigUint64Array(length);
  copy.set(words.subarray(0, length));
  return copy;
}

/** A copy with its elements, of `elementWords` each, in the opposite order. */
export function reversed(words: BigUint64Array, elementWords: number): BigUint64Array {
  const copy = new BigUint64Array(words.length);
  const last = words.length - elementWords;
  copyRuns(words.length / elementWords, elementWords, { words }, { words: copy, first: last, step: -elementWords });
  return copy;
}

/** Runs of words that start at `first` (by default 0) and lie `step` apart (by default, back to back). */
export interface Runs {
  readonly words: BigUint64Array;
  readonly first?: number;
  readonly step?: number;
}

/** From this many words on, the engine's block copy repays the view that it needs. */
const BLOCK_COPY_WORDS = 64;

/** Copies `count` runs of `length` words. */
export function copyRuns(count: number, length: number, source: Runs, target: Runs): void {
  const [from, to] = [halvesOf(source.words), halvesOf(target.words)];
  const [fromStep, toStep] = [2 * (source.step ?? length), 2 * (target.step ?? length)];
  let read = 2 * (source.first ?? 0);
  let write = 2 * (target.first ?? 0);
  if (length === 1) {
    for (let run = 0; run < count; run++, read += fromStep, write += toStep) {
      to[write] = from[read];
      to[write + 1] = from[read + 1];
    }
    return;
  }
  for (let run = 0; run < count; run++, read += fromStep, write += toStep) {
    if (length >= BLOCK_COPY_WORDS) to.set(from.subarray(read, read + 2 * length), write);
    else for (let half = 0; half < 2 * length; half++) to[write + half] = from[read + half];
  }
}

/** Zeroes working copies, which may hold secrets. */
export function wipe(...arrays: readonly BigUint64Array[]): void {
  for (const words of arrays) words.fill(0n);
}
