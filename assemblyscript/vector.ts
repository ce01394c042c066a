// Arithmetic on arrays of canonical words, two at a time. An odd count reads one word past the end, and writes none.
// Counts are 1 or more, so that loops can test at their end: only then does V8 keep constants out of them.
import { inverse, mul, setWord, wordAt } from './lib/field';
import { addPair, mulPair, storeSome, subPair } from './lib/pair';

export function addEach(target: usize, other: usize, count: i32): void {
  do {
    storeSome(target, addPair(v128.load(target), v128.load(other)), count);
    target += 16;
    other += 16;
  } while ((count -= 2) > 0);
}

export function subtractEach(target: usize, other: usize, count: i32): void {
  do {
    storeSome(target, subPair(v128.load(target), v128.load(other)), count);
    target += 16;
    other += 16;
  } while ((count -= 2) > 0);
}

export function multiplyEach(target: usize, other: usize, count: i32): void {
  do {
    storeSome(target, mulPair(v128.load(target), v128.load(other)), count);
    target += 16;
    other += 16;
  } while ((count -= 2) > 0);
}

/** target = factor · source */
export function scaleEach(target: usize, source: usize, count: i32, factor: u64): void {
  const factors = i64x2.splat(factor);
  do {
    storeSome(target, mulPair(v128.load(source), factors), count);
    target += 16;
    source += 16;
  } while ((count -= 2) > 0);
}

/** target += factor · source */
export function addScaledEach(target: usize, source: usize, count: i32, factor: u64): void {
  const factors = i64x2.splat(factor);
  do {
    storeSome(target, addPair(v128.load(target), mulPair(v128.load(source), factors)), count);
    target += 16;
    source += 16;
  } while ((count -= 2) > 0);
}

/** target[i] = start·ratio^i. Each step doubles what is known. Returns ratio^count if that is a power of two. */
export function fillPowers(target: usize, count: u32, start: u64, ratio: u64): u64 {
  store<u64>(target, start);
  for (let known: u32 = 1; known < count; known <<= 1, ratio = mul(ratio, ratio)) {
    scaleEach(target + 8 * known, target, min(known, count - known), ratio);
  }
  return ratio;
}

const BLOCK_WORDS: u32 = 128;
const POWERS: usize = memory.data(8 * BLOCK_WORDS, 16);

/** target[i] *= start·ratio^i */
export function scaleByPowers(target: usize, count: u32, start: u64, ratio: u64): void {
  const leap = fillPowers(POWERS, min(count, BLOCK_WORDS), start, ratio);
  for (let done: u32 = 0; done < count; done += BLOCK_WORDS) {
    if (done > 0) scaleEach(POWERS, POWERS, BLOCK_WORDS, leap);
    multiplyEach(target + 8 * done, POWERS, min(count - done, BLOCK_WORDS));
  }
}

/** target = 1 / source, and 0 for 0, with one inversion for all. They do not overlap. */
export function invertEach(target: usize, source: usize, count: u32): void {
  let product: u64 = 1;
  for (let i: u32 = 0; i < count; i++) {
    setWord(target, i, product);
    if (wordAt(source, i) != 0) product = mul(product, wordAt(source, i));
  }
  product = inverse(product);
  for (let i = count; i-- > 0;) {
    const value = wordAt(source, i);
    setWord(target, i, value == 0 ? 0 : mul(product, wordAt(target, i)));
    if (value != 0) product = mul(product, value);
  }
}
