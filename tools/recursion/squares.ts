import { defineChain, type Chain } from '../../src/entries/recursion.js';
import { asm, felt } from '../../src/entries/tasm.js';

/** z′ = z² + a secret word, at the default security. */
export function squaresChain(): Chain<bigint> {
  return defineChain({ state: felt, step: asm`dup 0 mul divine 1 add` });
}
