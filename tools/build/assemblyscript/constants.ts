import { MAX_TERMS, Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from '../../../src/air/bytecode.js';
import { DIGEST_WORDS } from '../../../src/hash/digest.js';
import * as tip5 from '../../../src/hash/tip5-constants.js';
import { P, rootOfUnity } from '../../../src/math/field.js';
import { DOT_BLOCK_ROWS, DOT_PANEL_COLUMNS, SKEW_WORDS, TWIDDLE_WORDS } from '../../../src/runtime/scratch-sizes.js';
import { constant, range, table } from './source.js';

const enumeration = (name: string, members: Record<string, number>): string =>
  `export const enum ${name} { ${Object.entries(members)
    .map(([member, value]) => `${member} = ${value}`)
    .join(', ')} }`;

/** The source of `assemblyscript/generated/constants.ts`, which exists only inside the compiler. */
export function constantsSource(): string {
  return [
    constant('P', 'u64', P),
    table(
      'ROOTS_OF_UNITY',
      'u64',
      range(33).map((log2Order) => rootOfUnity(2 ** log2Order)),
    ),

    constant('STATE_WORDS', 'u32', tip5.STATE_WORDS),
    constant('RATE', 'u32', tip5.RATE),
    constant('CAPACITY', 'u32', tip5.CAPACITY),
    constant('ROUNDS', 'u32', tip5.ROUNDS),
    constant('LOOKUP_WORDS', 'u32', tip5.LOOKUP_WORDS),
    constant('DIGEST_WORDS', 'u32', DIGEST_WORDS),

    constant('TWIDDLE_WORDS', 'u32', TWIDDLE_WORDS),
    constant('SKEW_WORDS', 'u32', SKEW_WORDS),
    constant('DOT_BLOCK_ROWS', 'u32', DOT_BLOCK_ROWS),
    constant('DOT_PANEL_COLUMNS', 'u32', DOT_PANEL_COLUMNS),

    enumeration('Opcode', Opcode),
    enumeration('OperandKind', OperandKind),
    constant('OPERAND_KIND_BITS', 'u32', OPERAND_KIND_BITS),
    constant('TERMS_SHIFT', 'u32', TERMS_SHIFT),
    constant('MAX_TERMS', 'u32', MAX_TERMS),
  ].join('\n');
}
