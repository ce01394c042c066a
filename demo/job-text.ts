import { TritonError, type Job } from '../src/entries/index.js';
import { digestToHex } from '../src/formats/hex.js';
import { toNonDeterminism } from '../src/formats/non-determinism.js';
import { instructionWithOpcode } from '../src/isa/instructions.js';
import { isLabel } from '../src/isa/assembler.js';
import type { Program } from '../src/isa/program.js';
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

/** Assembly with the same words, and so the same digest. A label that assembly cannot spell gives way to a made one. */
export function disassemble({ words, labels, errorIds }: Program): string {
  const names = new Map<number, string>();
  const taken = new Set<string>();
  const nameOf = (address: number): string => {
    if (names.has(address)) return names.get(address)!;
    let name = labels.get(address) ?? '';
    if (!isLabel(name)) name = `address_${address}`;
    while (taken.has(name)) name += '_';
    taken.add(name);
    names.set(address, name);
    return name;
  };
  for (const address of labels.keys()) nameOf(address);

  const statements = new Map<number, string>();
  for (let address = 0; address < words.length;) {
    const { name, argument, size } = instructionWithOpcode(Number(words[address]))!;
    const operand = argument === 'address' ? nameOf(Number(words[address + 1])) : words[address + 1];
    const errorId = name.startsWith('assert') && errorIds.has(address) ? ` error_id ${errorIds.get(address)}` : '';
    statements.set(address, size === 2 ? `    ${name} ${operand}` : `    ${name}${errorId}`);
    address += size;
  }
  statements.set(words.length, '');
  return Array.from(statements, ([address, text]) =>
    names.has(address) ? `${names.get(address)}:\n${text}` : text,
  ).join('\n');
}
