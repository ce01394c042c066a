// Tip5 as its paper defines it, in BigInt. Slow: the Wasm and WGSL versions are held to this one.
import { base, P, type Felt } from '../math/field.js';
import { LOOKUP_WORDS, lookupByte, MDS_FIRST_COLUMN, ROUND_CONSTANTS, ROUNDS, STATE_WORDS } from './tip5-constants.js';

/** 2^64 mod p, and its inverse −2^32: 2^96 = −1. */
const MONTGOMERY_FACTOR: Felt = 0xffff_ffffn;
const MONTGOMERY_INVERSE: Felt = 0xffff_fffe_0000_0001n;

function splitAndLookUp(word: Felt): Felt {
  const montgomery = base.mul(word, MONTGOMERY_FACTOR);
  let mapped = 0n;
  for (let shift = 0n; shift < 64n; shift += 8n) {
    mapped |= BigInt(lookupByte(Number((montgomery >> shift) & 0xffn))) << shift;
  }
  return base.mul(mapped, MONTGOMERY_INVERSE);
}

export function referenceRound(state: readonly Felt[], round: number): Felt[] {
  const substituted = state.map((word, index) => (index < LOOKUP_WORDS ? splitAndLookUp(word) : word ** 7n % P));
  const matrixColumn = MDS_FIRST_COLUMN.map(BigInt);
  return substituted.map((_, row) => {
    let sum = ROUND_CONSTANTS[STATE_WORDS * round + row];
    for (let column = 0; column < STATE_WORDS; column++) {
      sum += matrixColumn[(row - column + STATE_WORDS) % STATE_WORDS] * substituted[column];
    }
    return sum % P;
  });
}

export function referencePermutation(state: readonly Felt[]): Felt[] {
  let next = [...state];
  for (let round = 0; round < ROUNDS; round++) next = referenceRound(next, round);
  return next;
}
