export function isPowerOfTwo(n: number): boolean {
  return Number.isSafeInteger(n) && n >= 1 && nextPowerOfTwo(n) === n;
}

/** The least power of two that is not below n. */
export function nextPowerOfTwo(n: number): number {
  let power = 1;
  while (power < n) power *= 2;
  return power;
}
