import { RATE, ROUNDS } from '../generated/constants';
import { permute, round, STATE } from '../lib/permutation';

/** `states` holds a state, and receives after it the state after each round. */
export function tracePermutation(states: usize): void {
  memory.copy(STATE, states, 128);
  for (let index: u32 = 0; index < ROUNDS; index++) {
    round(index);
    memory.copy(states + 128 * (index + 1), STATE, 128);
  }
}

export function absorbBlocks(state: usize, words: usize, blocks: u32): void {
  memory.copy(STATE, state, 128);
  for (let block: u32 = 0; block < blocks; block++) {
    memory.copy(STATE, words + block * RATE * 8, RATE * 8);
    permute();
  }
  memory.copy(state, STATE, 128);
}
