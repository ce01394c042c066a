/** For a u32; −1 for zero. */
export function floorLog2(value: number): number {
  return 31 - Math.clz32(value);
}

export function bitCount(value: number): number {
  let count = 0;
  for (let rest = value | 0; rest !== 0; rest &= rest - 1) count++;
  return count;
}
