/** The shape of a kernel's machine code, in instructions of every kind: vector, scalar, memory and waits. */
export interface CodeShape {
  readonly instructions: number;
  /** The length of each loop, with the loops inside it counted once, in the order in which they end. */
  readonly loops: readonly number[];
  /** Before the first barrier, naga has one thread zero the workgroup's memory. */
  readonly beforeFirstBarrier: number;
}

/** Reads Mesa's listing, in which a label starts its line and an instruction is indented. */
export function shapeOf(listing: string): CodeShape {
  const labels = new Map<string, number>();
  const loops: number[] = [];
  let instructions = 0;
  let beforeFirstBarrier: number | undefined;
  for (const line of listing.split('\n')) {
    const label = /^(BB\d+):/.exec(line)?.[1];
    if (label) labels.set(label, instructions);
    if (!/^\s+\w/.test(line)) continue;
    if (line.includes('s_barrier')) beforeFirstBarrier ??= instructions;
    instructions++;
    const start = labels.get(/s_c?branch\w* (BB\d+)/.exec(line)?.[1] ?? '');
    if (start !== undefined) loops.push(instructions - start);
  }
  return { instructions, loops, beforeFirstBarrier: beforeFirstBarrier ?? 0 };
}
