/**
 * Straight-line code over the base field, run once for each row by the `circuit` kernel. The compiler writes
 * extension arithmetic out in these instructions, which keeps both interpreters small.
 *
 * An instruction is a header (`opcode | terms << TERMS_SHIFT`), a target and its operands, each a u32. The target is a
 * register, except in `store`, and may be one of the operands.
 */
export const Opcode = {
  /** target = a + b */
  add: 0,
  /** target = a − b */
  sub: 1,
  /** target = a₁·b₁ + … + aₖ·bₖ for k = terms, reduced once; the operands are a₁, b₁, a₂, b₂, … */
  dot: 2,
  /** target = c + a₁·b₁ + … + aₖ·bₖ; c is the first operand */
  dotAdd: 3,
  /** target = 1 / a, or 0 where a = 0 */
  inverse: 4,
  /** target = 1 where a = 0, else 0 */
  isZero: 5,
  /** The output column `target` = a */
  store: 6,
} as const;

export const TERMS_SHIFT = 8;
export const MAX_TERMS = 4;

/** An operand is `index << OPERAND_KIND_BITS | kind`. */
export const OperandKind = { register: 0, constant: 1, currentRow: 2, nextRow: 3 } as const;
export const OPERAND_KIND_BITS = 2;

export function operandCount(header: number): number {
  const terms = header >>> TERMS_SHIFT;
  switch (header & ((1 << TERMS_SHIFT) - 1)) {
    case Opcode.add:
    case Opcode.sub:
      return 2;
    case Opcode.dot:
      return 2 * terms;
    case Opcode.dotAdd:
      return 2 * terms + 1;
    default:
      return 1;
  }
}
