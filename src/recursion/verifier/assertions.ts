import { asm, generatedSnippet, type Code } from '../../tasm/code.js';
import type { Felt } from '../../math/field.js';

/** The `error_id` of each assertion in the verifier, and in a chain's program. */
export const RECURSION_ERROR_IDS = Object.freeze({
  claimAddress: 1000,
  claimSizeWrong: 1001,
  claimTooLong: 1002,
  claimVersion: 1003,
  height: 1004,
  constraints: 1005,
  lastCodewordRoot: 1006,
  lastPolynomialDegree: 1007,
  lastPolynomialLeadingZero: 1008,
  lastPolynomialMismatch: 1009,
  mainRoot: 1010,
  auxRoot: 1011,
  quotientRoot: 1012,
  combination: 1013,
  friRoot: 1014,
  folding: 1015,
  stepUnbalanced: 1100,
} as const);

export type Check = keyof typeof RECURSION_ERROR_IDS;

/** `_ condition → _` */
export function assertTrue(check: Check): Code {
  return asm`assert error_id ${RECURSION_ERROR_IDS[check]}`;
}

/** `_ [element] [element] → _` */
export function assertEqualElements(check: Check): Code {
  return asm`${[3, 2, 1].map((depth) => asm`pick ${depth} eq ${assertTrue(check)}`)}`;
}

/** `_ [digest] → _`: it must be the root at this address. */
export function assertRoot(check: Check, root: Felt): Code {
  const compare = asm`read_mem 5 pop 1 assert_vector error_id ${RECURSION_ERROR_IDS[check]} pop 5 return`;
  return asm`push ${root + 4n} call ${generatedSnippet('assert_root', compare)}`;
}
