import { EPSILON, setWord, wordAt } from '../lib/field';

/** @inline */
function rotateLanes(row: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(row, bits), i32x4.shr_u(row, 32 - bits));
}

/**
 * Writes 64 bytes for each block of ChaCha12's key stream, under a 32-byte key and a zero nonce. The counter's upper
 * half stays zero: 2^32 blocks are 256 GiB.
 */
export function chachaBlocks(target: usize, key: usize, firstBlock: u32, blocks: u32): void {
  const constants = i32x4(0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574);
  for (let block: u32 = 0; block < blocks; block++, target += 64) {
    const counter = i32x4(firstBlock + block, 0, 0, 0);
    let a = constants;
    let b = v128.load(key);
    let c = v128.load(key, 16);
    let d = counter;
    for (let round = 0; round < 12; round++) {
      a = i32x4.add(a, b);
      d = rotateLanes(v128.xor(d, a), 16);
      c = i32x4.add(c, d);
      b = rotateLanes(v128.xor(b, c), 12);
      a = i32x4.add(a, b);
      d = rotateLanes(v128.xor(d, a), 8);
      c = i32x4.add(c, d);
      b = rotateLanes(v128.xor(b, c), 7);
      // Turns the diagonals into columns for the odd rounds, and back after them.
      c = i32x4.shuffle(c, c, 2, 3, 0, 1);
      if (round & 1) {
        b = i32x4.shuffle(b, b, 3, 0, 1, 2);
        d = i32x4.shuffle(d, d, 1, 2, 3, 0);
      } else {
        b = i32x4.shuffle(b, b, 1, 2, 3, 0);
        d = i32x4.shuffle(d, d, 3, 0, 1, 2);
      }
    }
    v128.store(target, i32x4.add(a, constants));
    v128.store(target, i32x4.add(b, v128.load(key)), 16);
    v128.store(target, i32x4.add(c, v128.load(key, 16)), 32);
    v128.store(target, i32x4.add(d, counter), 48);
  }
}

/** The upper half of x·p = (x − (x >> 32))·2^64 + x − (x << 32). @inline */
function upperHalf(x: u64): u64 {
  return x - (x >> 32) - u64(x < x << 32);
}

/**
 * Samples `count` field elements from 64-bit draws, and returns how many draws that took: one or two for each.
 * A draw x gives the upper half of x·p. If the lower half is above 2^64 − p, the upper half of the next draw's product
 * is added to it, and may carry.
 */
export function sampleElements(target: usize, draws: usize, count: u32): u32 {
  let used: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const x = wordAt(draws, used++);
    const lowerHalf = x - (x << 32);
    let element = upperHalf(x);
    if (lowerHalf > EPSILON) element += u64(lowerHalf + upperHalf(wordAt(draws, used++)) < lowerHalf);
    setWord(target, index, element);
  }
  return used;
}
