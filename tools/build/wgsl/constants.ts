import { Opcode, OPERAND_KIND_BITS, OperandKind, TERMS_SHIFT } from '../../../src/air/bytecode.js';
import * as geometry from '../../../src/backend/webgpu/geometry.js';
import { DIGEST_WORDS } from '../../../src/hash/digest.js';
import {
  CAPACITY,
  LOOKUP_WORDS,
  MDS_FIRST_COLUMN,
  RATE,
  ROUNDS,
  STATE_WORDS,
} from '../../../src/hash/tip5-constants.js';

/** `dotAdd` with the prefix OP becomes OP_DOT_ADD. */
function prefixed(prefix: string, values: Record<string, number>): Record<string, number> {
  const constantName = (name: string): string => `${prefix}_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [constantName(name), value]));
}

/** What a shader may use without declaring it. */
export const CONSTANTS: Readonly<Record<string, number | readonly number[]>> = {
  ...geometry,
  ...prefixed('OP', Opcode),
  ...prefixed('KIND', OperandKind),
  OPERAND_KIND_BITS,
  TERMS_SHIFT,
  CAPACITY,
  DIGEST_WORDS,
  LOOKUP_WORDS,
  MDS_FIRST_COLUMN,
  RATE,
  ROUNDS,
  STATE_WORDS,
};
