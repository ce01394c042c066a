// Tip5 on one state. The four lanes, which hold four states elsewhere, hold four of its words here: a group.
import { LOOKUP_WORDS, RATE, ROUNDS, STATE_WORDS } from '../generated/constants';
import { mixLimbs, ROUND_PIVOTS, WORD_BYTES } from '../generated/mds';
import { lookUpWords, raiseWords, setStateWord, STATE, stateWord } from '../lib/permutation';

const GROUPS: u32 = STATE_WORDS / 4;

/**
 * The first group needs the lookup and the others the seventh power, so they start at the state's last looked-up word.
 */
const FIRST_PLACE: u32 = LOOKUP_WORDS - 1;
const FIRST_GROUP: usize = STATE + FIRST_PLACE * WORD_BYTES;

/** For the linear layer, the two lanes hold a word's low limb and its high limb. So do those of the pivots. */
const LIMBS: usize = memory.data(STATE_WORDS * WORD_BYTES, 64);
const PIVOTS: usize = memory.data(ROUNDS * STATE_WORDS * 16, 16);
let hasPivots = false;

function pairPivots(): void {
  for (let index: u32 = 0; index < ROUNDS * STATE_WORDS; index++) {
    const low = ROUND_PIVOTS + 16 * (index + STATE_WORDS * (index / STATE_WORDS));
    store<u64>(PIVOTS + 16 * index, load<u64>(low));
    store<u64>(PIVOTS + 16 * index, load<u64>(low + 16 * STATE_WORDS), 8);
  }
  hasPivots = true;
}

/** Transposes two vectors of two lanes. @inline */
function transpose(first: usize, second: usize, firstTarget: usize, secondTarget: usize): void {
  const a = v128.load(first);
  const b = v128.load(second);
  v128.store(firstTarget, i64x2.shuffle(a, b, 0, 2));
  v128.store(secondTarget, i64x2.shuffle(a, b, 1, 3));
}

function round(index: u32): void {
  lookUpWords(FIRST_GROUP);
  raiseWords(FIRST_GROUP + GROUPS * WORD_BYTES);
  for (let group: u32 = 0; group < GROUPS; group++) {
    const lanes = FIRST_GROUP + group * WORD_BYTES;
    const limbs = LIMBS + 4 * group * WORD_BYTES;
    transpose(lanes, lanes + 32, limbs, limbs + WORD_BYTES);
    transpose(lanes + 16, lanes + 48, limbs + 2 * WORD_BYTES, limbs + 3 * WORD_BYTES);
  }
  mixLimbs(LIMBS, PIVOTS + index * STATE_WORDS * 16);
  for (let group: u32 = 0; group < GROUPS; group++) {
    const lanes = FIRST_GROUP + group * WORD_BYTES;
    const limbs = LIMBS + 4 * group * WORD_BYTES;
    transpose(limbs, limbs + WORD_BYTES, lanes, lanes + 32);
    transpose(limbs + 2 * WORD_BYTES, limbs + 3 * WORD_BYTES, lanes + 16, lanes + 48);
  }
}

function readState(words: usize): void {
  if (!hasPivots) pairPivots();
  for (let group: u32 = 0; group < GROUPS; group++, words += 32) {
    setStateWord(FIRST_PLACE + group, v128.load(words), v128.load(words, 16));
  }
}

function writeState(words: usize): void {
  for (let group: u32 = 0; group < GROUPS; group++, words += 32) {
    const canonical = stateWord(FIRST_PLACE + group);
    v128.store(words, v128.load(canonical));
    v128.store(words, v128.load(canonical, 16), 16);
  }
}

/** `states` holds a state, and receives after it the state after each round. */
export function tracePermutation(states: usize): void {
  readState(states);
  for (let index: u32 = 0; index < ROUNDS; index++) {
    round(index);
    writeState(states + 8 * STATE_WORDS * (index + 1));
  }
}

export function absorbBlocks(state: usize, words: usize, blocks: u32): void {
  for (let block: u32 = 0; block < blocks; block++, words += 8 * RATE) {
    for (let at: u32 = 0; at < 8 * RATE; at += 16) v128.store(state + at, v128.load(words + at));
    readState(state);
    for (let index: u32 = 0; index < ROUNDS; index++) round(index);
    writeState(state);
  }
}
