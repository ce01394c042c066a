// The prover's randomness. It equals `StdRng` of the crate `rand` 0.10, so that one seed gives the crate's proof.
import { TritonError } from '../errors.js';

export const SEED_BYTES = 32;

const LIMB = 2 ** 32;
const BLOCK_LIMBS = 16;
const DOUBLE_ROUNDS = 6;
const KEY_START = 4;
const COUNTER = 12;

function rotate(limb: number, bits: number): number {
  return (limb << bits) | (limb >>> (32 - bits));
}

function quarterRound(block: Int32Array, a: number, b: number, c: number, d: number): void {
  block[d] = rotate(block[d] ^ (block[a] += block[b]), 16);
  block[b] = rotate(block[b] ^ (block[c] += block[d]), 12);
  block[d] = rotate(block[d] ^ (block[a] += block[b]), 8);
  block[b] = rotate(block[b] ^ (block[c] += block[d]), 7);
}

/** The key stream of ChaCha12 with a zero nonce, in 32-bit limbs. */
class KeyStream {
  readonly #input = new Int32Array(BLOCK_LIMBS);
  readonly #block = new Int32Array(BLOCK_LIMBS);
  #used = BLOCK_LIMBS;

  /** The key is seed + offset modulo 2^256, little-endian. */
  constructor(seed: Uint8Array, offset: number) {
    this.#input.set([0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574]);
    const bytes = new DataView(seed.buffer, seed.byteOffset, SEED_BYTES);
    let carry = offset;
    for (let limb = 0; limb < SEED_BYTES / 4; limb++) {
      const sum = bytes.getUint32(4 * limb, true) + carry;
      this.#input[KEY_START + limb] = sum;
      carry = Math.floor(sum / LIMB);
    }
  }

  next(): number {
    if (this.#used === BLOCK_LIMBS) this.#refill();
    return this.#block[this.#used++] >>> 0;
  }

  wipe(): void {
    this.#input.fill(0);
    this.#block.fill(0);
  }

  #refill(): void {
    const block = this.#block;
    const input = this.#input;
    block.set(input);
    for (let round = 0; round < DOUBLE_ROUNDS; round++) {
      quarterRound(block, 0, 4, 8, 12);
      quarterRound(block, 1, 5, 9, 13);
      quarterRound(block, 2, 6, 10, 14);
      quarterRound(block, 3, 7, 11, 15);
      quarterRound(block, 0, 5, 10, 15);
      quarterRound(block, 1, 6, 11, 12);
      quarterRound(block, 2, 7, 8, 13);
      quarterRound(block, 3, 4, 9, 14);
    }
    for (let limb = 0; limb < BLOCK_LIMBS; limb++) block[limb] += input[limb];
    // 2^32 blocks are 256 GiB, more than any array holds: the counter's upper half stays zero.
    input[COUNTER]++;
    this.#used = 0;
  }
}

/**
 * Fills `words` with field elements. A 64-bit draw x gives the upper half of x·p; unless the lower half is below
 * 2^64 − p + 1 = 2^32, the upper half of a second draw's product is added to it, and may carry.
 *
 * For x = h·2^32 + l, x·p has the halves x − h − [h < l] and ((h − l) mod 2^32)·2^32 + l. Every sum below is an integer
 * under 2^35 in size, so it is exact in a double.
 */
export function drawFieldElements(limbs: { next(): number }, words: BigUint64Array): void {
  const target = new DataView(words.buffer, words.byteOffset, words.byteLength);
  for (let at = 0; at < target.byteLength; at += 8) {
    const low = limbs.next();
    const high = limbs.next();
    let excess = upperHalfExcess(low, high);
    if (low !== high) {
      const nextLow = limbs.next();
      const nextHigh = limbs.next();
      const lowCarry = Math.floor((low + upperHalfExcess(nextLow, nextHigh)) / LIMB);
      if (((high - low) >>> 0) + nextHigh + lowCarry >= LIMB) excess++;
    }
    target.setUint32(at, excess, true);
    target.setUint32(at + 4, high + Math.floor(excess / LIMB), true);
  }
}

/** The upper half of x·p, less h·2^32. It may be negative. */
function upperHalfExcess(low: number, high: number): number {
  return low - high - (high < low ? 1 : 0);
}

/** The first `count` field elements of the stream that seed + offset keys. An extension element is three in a row. */
export function seededWords(seed: Uint8Array, offset: number, count: number): BigUint64Array {
  if (seed.length !== SEED_BYTES) {
    throw new TritonError('INVALID_ARGUMENT', `seed: expected ${SEED_BYTES} bytes, got ${seed.length}`);
  }
  const stream = new KeyStream(seed, offset);
  const words = new BigUint64Array(count);
  drawFieldElements(stream, words);
  stream.wipe();
  return words;
}
