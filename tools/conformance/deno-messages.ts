// Calls and answers between Node and Deno, one to a line.

/** Tells an answer from what the driver prints. */
export const ANSWER_MARK = '\u001e';

export interface Answer {
  readonly result?: unknown;
  readonly error?: string;
}

/** JSON that keeps bytes, bigints and infinity. */
export function toLine(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (part instanceof Uint8Array) return { $bytes: Array.from(part) };
    if (typeof part === 'bigint') return { $bigint: String(part) };
    return part === Infinity ? { $number: String(part) } : part;
  });
}

export function fromLine(line: string): unknown {
  return JSON.parse(line, (_, part: { $bytes?: number[]; $bigint?: string; $number?: string } | null) => {
    if (part?.$bytes) return Uint8Array.from(part.$bytes);
    if (part?.$bigint) return BigInt(part.$bigint);
    return part?.$number ? Number(part.$number) : part;
  });
}
