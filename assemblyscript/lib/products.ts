// Sums of products over rows of words, reduced once. An operand is an array, or one word for all rows.
import { MAX_TERMS } from '../generated/constants';
import { high32, highsFirst, lowsFirst, mulPair, pairFromLimbs, storeSome } from './pair';

/** An operand is an address and a mask for the row's offset, then room for a constant in both lanes. */
const OPERAND_BYTES: usize = 32;

/** The operand 0 is the addend; the factors follow, two for each term. */
const OPERANDS: usize = memory.data((1 + 2 * MAX_TERMS) * OPERAND_BYTES, 16);

/** @inline */
export function setArrayOperand(index: u32, array: usize): void {
  const operand = OPERANDS + index * OPERAND_BYTES;
  store<usize>(operand, array);
  store<i32>(operand, -1, 4);
}

/** @inline */
export function setConstantOperand(index: u32, value: u64): void {
  const operand = OPERANDS + index * OPERAND_BYTES;
  store<usize>(operand, operand + 16);
  store<i32>(operand, 0, 4);
  v128.store(operand, i64x2.splat(value), 16);
}

/** @inline */
export function operandArray(index: u32): usize {
  return load<usize>(OPERANDS + index * OPERAND_BYTES);
}

/** @inline */
export function operandMask(index: u32): usize {
  return load<usize>(OPERANDS + index * OPERAND_BYTES, 4);
}

/** @inline */
function pairAt(operand: usize, offset: usize): v128 {
  return v128.load(load<usize>(operand) + (offset & load<usize>(operand, 4)));
}

/** target = operand 1 · operand 2 */
export function multiplyOperands(target: usize, rows: i32): void {
  const a = operandArray(1);
  const aMask = operandMask(1);
  const b = operandArray(2);
  const bMask = operandMask(2);
  let offset: usize = 0;
  do {
    storeSome(target + offset, mulPair(v128.load(a + (offset & aMask)), v128.load(b + (offset & bMask))), rows);
    offset += 16;
  } while ((rows -= 2) > 0);
}

/**
 * target = operand 0 + operand 1 · operand 2 + …, for 1 or more terms. The target may be an operand.
 *
 * The products of halves fall on 1, φ and φ². Each of these sums is kept modulo 2^64, beside the sum of its terms' high
 * halves; the sum of their low halves is the difference.
 */
export function sumProducts(target: usize, rows: i32, terms: u32): void {
  const end = OPERANDS + (1 + 2 * terms) * OPERAND_BYTES;
  let offset: usize = 0;
  do {
    let sum0 = pairAt(OPERANDS, offset);
    let high0 = high32(sum0);
    let sum1 = i64x2.splat(0);
    let high1 = sum1;
    let sum2 = sum1;
    let high2 = sum1;
    let operand = OPERANDS + OPERAND_BYTES;
    do {
      const a = lowsFirst(pairAt(operand, offset));
      const b = pairAt(operand + OPERAND_BYTES, offset);
      const lowLow = i64x2.extmul_low_i32x4_u(a, lowsFirst(b));
      const highHigh = i64x2.extmul_high_i32x4_u(a, lowsFirst(b));
      const lowHigh = i64x2.extmul_low_i32x4_u(a, highsFirst(b));
      const highLow = i64x2.extmul_high_i32x4_u(a, highsFirst(b));
      sum0 = i64x2.add(sum0, lowLow);
      high0 = i64x2.add(high0, high32(lowLow));
      sum1 = i64x2.add(sum1, i64x2.add(lowHigh, highLow));
      high1 = i64x2.add(high1, i64x2.add(high32(lowHigh), high32(highLow)));
      sum2 = i64x2.add(sum2, highHigh);
      high2 = i64x2.add(high2, high32(highHigh));
    } while ((operand += 2 * OPERAND_BYTES) < end);
    const onOne = i64x2.sub(sum0, i64x2.shl(high0, 32));
    const onPhi = i64x2.add(i64x2.sub(sum1, i64x2.shl(high1, 32)), high0);
    const onSquare = i64x2.add(i64x2.sub(sum2, i64x2.shl(high2, 32)), high1);
    storeSome(
      target + offset,
      pairFromLimbs(i64x2.sub(i64x2.sub(onOne, high2), onSquare), i64x2.add(onPhi, onSquare)),
      rows,
    );
    offset += 16;
  } while ((rows -= 2) > 0);
}
