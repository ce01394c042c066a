// Programs, parameters and seeds at the edges. For each, the proof must equal the crate's byte for byte.
import { toNonDeterminism } from '../../../src/formats/non-determinism.js';
import { assemble } from '../../../src/isa/assembler.js';
import type { SecurityOptions } from '../../../src/stark/parameters.js';
import type { TableName } from '../../../src/vm/heights.js';
import { sha256 } from './fixtures.js';

export interface SeededCase {
  readonly name: string;
  readonly source: string;
  readonly options: SecurityOptions;
  /** 64 hexadecimal digits. */
  readonly seed: string;
  /** The heights that make this case an edge. */
  readonly heights?: Partial<Record<TableName, number>>;
}

const security = (securityLevel: number, log2ExpansionFactor = 2) => ({ securityLevel, log2ExpansionFactor });

/** Runs `body` with a counter on the stack that falls from `count` to 1, and then `after`. */
const loop = (count: number, body: string, after: string) =>
  `push ${count} call again ${after} halt again: ${body} addi -1 dup 0 skiz recurse return`;

/** For each table whose height can be a power of two, a program that gives it 512 + extra rows, and no other more. */
const TALL: Partial<Record<TableName, (extra: number) => string>> = {
  processor: (extra) => loop(127, '', 'nop '.repeat(1 + extra)),
  opStack: (extra) => loop(36, 'dup 0 read_mem 5 pop 5 pop 1', `read_mem 5 read_mem ${2 + extra}`),
  ram: (extra) => loop(17, `place 5 ${'xx_dot_step '.repeat(5)} pick 5`, `read_mem ${2 + extra}`),
  u32: (extra) => loop(15, `dup 0 addi ${2 ** 31} pop_count pop 1`, `push ${2 ** (15 + extra)} pop_count`),
};

const FAR_ADDRESSES = `
  push 11 push 4294967296 write_mem 1
  push 22 push 33 push -1 write_mem 2  // wraps around to address 0
  push 4294967296 read_mem 1 pop 1
  push 0 read_mem 2 pop 1
  write_io 3 halt`;

const SUM = 'push 20 push 22 add write_io 1 halt';

const cases: (Omit<SeededCase, 'seed'> & { seed?: string })[] = [
  ...Object.entries(TALL).flatMap(([table, source]) =>
    [0, 1].map((extra) => ({
      name: `${512 + extra} rows in the ${table} table`,
      source: source(extra),
      options: security(8, 1),
      heights: { [table]: 512 + extra },
    })),
  ),
  { name: 'an empty RAM table', source: 'halt', options: security(16), heights: { ram: 0 } },
  { name: 'RAM addresses 2^32 and p − 1', source: FAR_ADDRESSES, options: security(16), heights: { ram: 6 } },
  { name: 'a seed of all 0xFF', source: SUM, options: security(16), seed: 'ff'.repeat(32) },
  { name: 'security level 240', source: SUM, options: security(240) },
  { name: 'security level 1', source: SUM, options: security(1) },
  { name: 'the most randomizers that 256 rows take', source: SUM, options: security(76, 1) },
  { name: 'expansion factor 8', source: SUM, options: security(50, 3) },
  { name: 'expansion factor 16', source: SUM, options: security(64, 4) },
  { name: 'expansion factor 32', source: SUM, options: security(33, 5) },
];

export const SEEDED_CASES: readonly SeededCase[] = cases.map((entry) => ({
  seed: sha256(entry.name),
  ...entry,
}));

export function executionOf({ source }: SeededCase) {
  return { program: assemble(source), publicInput: [], nonDeterminism: toNonDeterminism() };
}
