// Programs at the edges of the nine tables. `test/fixtures/base-tables.json` holds the hash of the crate's table for each.
import type { Execution } from '../../src/vm/execution.js';
import type { TableName } from '../../src/vm/heights.js';
import { measure } from '../../src/vm/measure.js';
import { executionOf } from '../vm/support.js';

export interface TableCase {
  readonly name: string;
  readonly execution: Execution;
  /** By default the padded height. */
  readonly rows?: number;
}

/** A loop's body, and code that adds just the given few rows, for each table whose height a program can choose freely. */
const GROWTH: Partial<Record<TableName, { body: string; rest: (rows: number) => string }>> = {
  processor: { body: 'nop', rest: (rows) => 'nop '.repeat(rows) },
  opStack: { body: 'read_mem 5 pop 5', rest: (rows) => 'dup 0 '.repeat(rows) },
  ram: { body: 'xx_dot_step xx_dot_step', rest: (rows) => 'read_mem 1 '.repeat(rows) },
  // The program is hashed too, so its length must not change.
  hash: {
    body: 'sponge_init sponge_absorb_mem',
    rest: (rows) => 'sponge_init '.repeat(rows) + 'nop '.repeat(7 - rows),
  },
  u32: {
    body: 'dup 5 addi 2147483648 pop_count pop 1',
    rest: (rows) => (rows === 0 ? '' : `push ${Math.floor(2 ** (rows - 2))} pop_count`),
  },
};

function withHeight(table: TableName, rows: number): Execution {
  const { body, rest } = GROWTH[table]!;
  const loop = (turns: number, restRows: number) =>
    executionOf(`push ${turns} push 0 push 0 push 0 push 0 push 0 push 0 call loop ${rest(restRows)} halt
      loop: ${body} pick 5 addi 1 place 5 recurse_or_return`);
  const heightOf = (execution: Execution) => measure(execution).heights[table];
  const [one, two] = [heightOf(loop(1, 0)), heightOf(loop(2, 0))];
  const execution = loop(1 + Math.floor((rows - one) / (two - one)), (rows - one) % (two - one));
  if (heightOf(execution) !== rows) throw new Error(`the ${table} table does not have ${rows} rows`);
  return execution;
}

const EVERY_INSTRUCTION = `
  read_io 5 divine 5 hash pick 3 place 14 swap 9 dup 15 nop write_io 2 call loop
  push 0 skiz push 5 push 9 skiz nop
  push 1 assert dup 4 dup 4 dup 4 dup 4 dup 4 assert_vector
  sponge_init divine 5 read_io 5 sponge_absorb push 3 sponge_absorb_mem sponge_squeeze sponge_init sponge_squeeze sponge_squeeze
  add addi 7 mul invert dup 0 eq dup 3 eq xx_add xx_mul x_invert xb_mul
  push 4 write_mem 5 read_mem 3 push 5 push 6 xx_dot_step xb_dot_step
  push 13 place 5 merkle_step push 2 place 7 merkle_step_mem
  dup 0 split lt push -1 split and push 12 xor push 77 log_2_floor push -3 pow
  push 7 push 100 div_mod pop_count pop 1 call count halt
  loop: push 3 place 5 push 0 place 5 call turn return
  turn: pick 5 addi 1 place 5 recurse_or_return
  count: dup 0 push 0 eq skiz return addi -1 pick 0 push 0 mul recurse`;

const WORDS = Array.from({ length: 10 }, (_, index) => 0x0123_4567_89ab_cdefn * BigInt(index + 1));

export function tableCases(): TableCase[] {
  const secret = { individualTokens: WORDS, digests: [[1n, 2n, 3n, 4n, 5n] as const], ram: new Map([[9n, 99n]]) };
  const sources = {
    'one cycle, with empty stack, RAM and u32 tables': 'halt',
    'RAM addresses around 2^32 and p - 1':
      'push 5 push 4294967296 write_mem 1 read_mem 3 push -1 write_mem 2 read_mem 4 push -1 read_mem 1 halt',
    'one RAM address': 'push 0 read_mem 1 halt',
    'halting below the deepest call': 'call a a: call b call c b: call d return c: halt d: return',
    'a program that ends with skiz and halt': 'push 1 skiz halt',
    'u32 padding after lt of zeros': 'push 0 push 0 lt halt',
    'u32 padding after lt of equals': 'push 4294967295 dup 0 lt halt',
    'u32 padding after log_2_floor': 'push 4294967295 log_2_floor halt',
    'u32 padding after pow': 'push 0 push 0 pow push 4294967295 push -7 pow halt',
  };
  const exact = (Object.keys(GROWTH) as TableName[]).flatMap((table) =>
    [1024, 1025].map((rows) => ({ name: `${rows} rows in the ${table} table`, execution: withHeight(table, rows) })),
  );
  return [
    { name: 'every instruction', execution: executionOf(EVERY_INSTRUCTION, WORDS, secret) },
    { name: 'a trace far longer than the padded height', execution: executionOf('nop halt'), rows: 4096 },
    ...Object.entries(sources).map(([name, source]) => ({ name, execution: executionOf(source) })),
    ...exact,
  ];
}
