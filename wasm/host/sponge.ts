// Tip5 on one state.
import { RATE, ROUNDS, STATE_WORDS } from '../generated/constants';
import { setWord } from '../lib/field';
import { permute, round, setStateWord, stateWord } from '../lib/permutation';

function readState(words: usize, count: u32): void {
  for (let word: u32 = 0; word < count; word++) {
    const value = v128.load64_splat(words + 8 * word);
    setStateWord(word, value, value);
  }
}

function writeState(words: usize): void {
  for (let word: u32 = 0; word < STATE_WORDS; word++) setWord(words, word, load<u64>(stateWord(word)));
}

/** `states` holds a state, and receives after it the state after each round. */
export function tracePermutation(states: usize): void {
  readState(states, STATE_WORDS);
  for (let index: u32 = 0; index < ROUNDS; index++) {
    round(index);
    writeState(states + 8 * STATE_WORDS * (index + 1));
  }
}

export function absorbBlocks(state: usize, words: usize, blocks: u32): void {
  readState(state, STATE_WORDS);
  for (let block: u32 = 0; block < blocks; block++) {
    readState(words + 8 * RATE * block, RATE);
    permute();
  }
  writeState(state);
}
