import { lookupByte, MDS_FIRST_COLUMN, ROUND_CONSTANTS, STATE_WORDS } from '../../hash/tip5-constants.js';
import { base, reduce } from '../../math/field.js';
import { MDS_CENTRE, MDS_LIMB_BITS, MDS_LIMBS, SBOX_ENTRIES } from './geometry.js';

const LIMB_MASK = 2 ** MDS_LIMB_BITS - 1;
const HALF = STATE_WORDS / 2;

/**
 * The least that a row of the centred matrix gives on limbs is minus this. The most is 1.058·10^9, so twice their sum
 * stays 7·10^7 below 2^32, which is room for the round constant, the inherited total and the carry.
 */
export const LIMB_OFFSET =
  LIMB_MASK * MDS_FIRST_COLUMN.reduce((sum, entry) => sum + Math.max(0, MDS_CENTRE - entry), 0);

/** What the shader's lift of each difference u − v by `LIMB_MASK` adds to twice a row. */
function liftOfRow(row: number): number {
  let sum = 0;
  for (let column = 0; column < STATE_WORDS; column++) {
    sum += (column < HALF ? 1 : -1) * MDS_FIRST_COLUMN[(STATE_WORDS + row - column) % STATE_WORDS];
  }
  return LIMB_MASK * sum;
}

let tables: BigUint64Array | undefined;

/**
 * The `tables` of include/tip5.wgsl, two entries to a word. After the S-box comes, for each round, limb and row, what to
 * add to twice the row's product: a limb of the round constant in Montgomery form, and `LIMB_OFFSET`, less the lift.
 */
export function tip5Tables(): BigUint64Array {
  if (tables) return tables;
  const entries = new Uint32Array(SBOX_ENTRIES + MDS_LIMBS * ROUND_CONSTANTS.length);
  for (let byte = 0; byte < SBOX_ENTRIES; byte++) entries[byte] = lookupByte(byte);
  const shifts = Array.from({ length: MDS_LIMBS }, (_, limb) => BigInt(limb * MDS_LIMB_BITS));
  const offsets = reduce(shifts.reduce((sum, shift) => sum + (BigInt(LIMB_OFFSET) << shift), 0n));
  ROUND_CONSTANTS.forEach((constant, index) => {
    const [round, row] = [Math.floor(index / STATE_WORDS), index % STATE_WORDS];
    const word = base.sub(reduce(constant << 64n), offsets);
    shifts.forEach((shift, limb) => {
      const addend = Number((word >> shift) & BigInt(LIMB_MASK)) + LIMB_OFFSET;
      entries[SBOX_ENTRIES + (round * MDS_LIMBS + limb) * STATE_WORDS + row] = 2 * addend - liftOfRow(row);
    });
  });
  return (tables = new BigUint64Array(entries.buffer));
}
