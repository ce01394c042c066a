import { add, inverse, mul, setWord, sub, wordAt } from './lib/field';

export function addEach(target: usize, other: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i, add(wordAt(target, i), wordAt(other, i)));
}

export function subtractEach(target: usize, other: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i, sub(wordAt(target, i), wordAt(other, i)));
}

export function multiplyEach(target: usize, other: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i, mul(wordAt(target, i), wordAt(other, i)));
}

export function addScaledEach(target: usize, source: usize, count: u32, factor: u64): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i, add(wordAt(target, i), mul(wordAt(source, i), factor)));
}

export function scaleByPowers(target: usize, count: u32, start: u64, ratio: u64): void {
  for (let i: u32 = 0; i < count; i++, start = mul(start, ratio)) setWord(target, i, mul(wordAt(target, i), start));
}

export function fillPowers(target: usize, count: u32, start: u64, ratio: u64): void {
  for (let i: u32 = 0; i < count; i++, start = mul(start, ratio)) setWord(target, i, start);
}

/** target = 1 / source, and 0 for 0. They do not overlap. */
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
