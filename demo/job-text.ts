import { TritonError, type Job } from '../src/entries/index.js';
import { disassemble } from '../src/entries/tasm.js';
import { digestToHex } from '../src/formats/hex.js';
import { toNonDeterminism } from '../src/formats/non-determinism.js';
import type { Execution } from '../src/vm/execution.js';
import type { NonDeterminism } from '../src/vm/non-determinism.js';

/** A job as the page's fields hold it. */
export interface JobText {
  readonly source: string;
  readonly publicInput: string;
  readonly tokens: string;
  /** One on each line. */
  readonly digests: string;
  /** `address: value` on each line. */
  readonly ram: string;
}

function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

export function jobFromText({ source, publicInput, tokens, digests, ram }: JobText): Job {
  const cells = linesOf(ram).map((line, index) => {
    const cell = line.split(/\s*[:=]\s*|\s+/);
    if (cell.length === 2) return cell;
    throw new TritonError('INVALID_ARGUMENT', `initial RAM, entry ${index + 1}: expected "address: value"`);
  });
  const nonDeterminism = toNonDeterminism({ individualTokens: tokens, digests: linesOf(digests), ram: cells });
  return { program: source, publicInput, nonDeterminism };
}

export function secretsToText({ individualTokens, digests, ram }: NonDeterminism): Partial<JobText> {
  return {
    tokens: individualTokens.join(', '),
    digests: digests.map(digestToHex).join('\n'),
    ram: Array.from(ram, ([address, value]) => `${address}: ${value}`).join('\n'),
  };
}

export function executionToText({ program, publicInput, nonDeterminism }: Execution): Partial<JobText> {
  return { source: disassemble(program), publicInput: publicInput.join(', '), ...secretsToText(nonDeterminism) };
}
