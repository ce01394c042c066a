/** Adjacent columns or rows. */
export interface Run {
  readonly first: number;
  readonly count: number;
}

/** Covers 0 to total − 1. Only the last run may be shorter than `size`. */
export function splitEvenly(total: number, size: number): Run[] {
  if (!(size > 0) && total > 0) throw new RangeError(`${total} cannot be split into runs of ${size}`);
  const runs: Run[] = [];
  for (let first = 0; first < total; first += size) runs.push({ first, count: Math.min(size, total - first) });
  return runs;
}

/** Groups ascending numbers into runs of at most `size`. A run also ends before a number that is not `alike`. */
export function runsOf(
  numbers: readonly number[],
  size = Infinity,
  alike: (a: number, b: number) => boolean = () => true,
): Run[] {
  const runs: { first: number; count: number }[] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last && last.count < size && number === last.first + last.count && alike(last.first, number)) last.count++;
    else runs.push({ first: number, count: 1 });
  }
  return runs;
}

export function range(length: number): number[] {
  const numbers: number[] = [];
  for (let index = 0; index < length; index++) numbers.push(index);
  return numbers;
}

/** Ascending numbers, with every gap of at most `longest` missing ones filled. */
export function withGapsFilled(numbers: readonly number[], longest: number): number[] {
  const filled: number[] = [];
  for (const number of numbers) {
    const next = filled.length > 0 ? filled[filled.length - 1] + 1 : number;
    if (number - next <= longest) for (let missing = next; missing < number; missing++) filled.push(missing);
    filled.push(number);
  }
  return filled;
}
