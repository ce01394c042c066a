// Arithmetic on unsigned integers, which lie on the stack as 32-bit limbs with the lowest on top.
import { invalidArgument } from '../arguments.js';
import { asm, generatedSnippet, type Code, type Snippet } from './code.js';
import { ERROR_IDS } from './fragments.js';
import { shapeOf, type Type } from './types.js';

const LIMB_BOUND = 2 ** 32;

function limbsOf(type: Type): number {
  const shape = shapeOf(type, 'type');
  if (shape.kind === 'u32' || shape.kind === 'u64' || shape.kind === 'u128') return shape.staticSize;
  throw invalidArgument('type', 'u32, u64 or u128', shape.kind);
}

/** `_ [a] [b] carry → _ [sum] carry`, where `term` is `_ limb_of_b carry → _ x`, and x is added to that limb of a. */
function ripple(limbs: number, term: Code): Code[] {
  return Array.from({ length: limbs }, (_, done) => {
    const left = limbs - done;
    // The new limb goes under the carry, what is left of both operands, and the lower limbs of the sum.
    return asm`${term} pick ${left} add split place ${2 * left - 1 + done}`;
  });
}

/** `_ [a] [b] → _ [a − b modulo the type's range] (a ≥ b)`: a plus the complement of b plus one. */
function difference(limbs: number): Code {
  return asm`push 1 ${ripple(limbs, asm`pick 1 push -1 mul add addi ${LIMB_BOUND - 1}`)}`;
}

/** `_ [a] [b] → _ [a + b]`. Crashes if the sum does not fit the type. */
export function checkedAdd(type: Type<bigint> | Type<number>): Snippet {
  const sum = ripple(limbsOf(type), asm`add`);
  return generatedSnippet('add', asm`push 0 ${sum} push 0 eq assert error_id ${ERROR_IDS.overflow} return`);
}

/** `_ [a] [b] → _ [a − b]`. Crashes if b is greater. */
export function checkedSubtract(type: Type<bigint> | Type<number>): Snippet {
  return generatedSnippet('subtract', asm`${difference(limbsOf(type))} assert error_id ${ERROR_IDS.underflow} return`);
}

/** `_ [a] [b] → _ (a < b)` */
export function lessThan(type: Type<bigint> | Type<number>): Snippet {
  const limbs = limbsOf(type);
  return generatedSnippet('less', asm`${difference(limbs)} push 0 eq place ${limbs} pop ${limbs} return`);
}

/** `_ [a] [b] → _ (a = b)` */
export function equalTo(type: Type<bigint> | Type<number>): Snippet {
  const limbs = limbsOf(type);
  const steps = Array.from({ length: limbs }, (_, done) => asm`pick 1 pick ${limbs - done + 1} eq mul`);
  return generatedSnippet('equal', asm`push 1 ${steps} return`);
}
