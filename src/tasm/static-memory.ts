import { argumentError, invalidArgument } from '../arguments.js';
import { toFelt } from '../formats/felt.js';
import { P, type Felt } from '../math/field.js';
import { stackSizeOf, type Type } from './types.js';

/** Memory is divided into pages by the upper half of an address. */
export const PAGE_WORDS = 2n ** 32n;

/** The first page that `map` never takes. */
const FIRST_STATIC_ADDRESS = 2n ** 31n * PAGE_WORDS;

/** Hands out addresses while a program is being generated, so that the program needs no allocator. */
export interface StaticAllocator {
  /** The address of fresh room for a value of a static size, or for a number of words. */
  allocate(size: Type | number): Felt;
}

/** Allocates upwards from `start`. What lies there when a run begins is the prover's choice: write before reading. */
export function staticAllocator(start: bigint | number = FIRST_STATIC_ADDRESS): StaticAllocator {
  let next = toFelt(start, 'start');
  return {
    allocate(size) {
      const words = typeof size === 'number' ? size : stackSizeOf(size, 'size');
      if (!Number.isSafeInteger(words) || words < 0) {
        throw invalidArgument('size', 'a type or a whole number of words', words);
      }
      const address = next;
      if (address + BigInt(words) > P) {
        throw argumentError('size', `${words} words at ${address} pass the end of memory`);
      }
      next += BigInt(words);
      return address;
    },
  };
}
