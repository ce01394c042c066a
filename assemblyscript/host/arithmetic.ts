// The VM's arithmetic. Each function overwrites its operands, which lie one after the other, with its result.
import { add, mul, pow, setWord, sub, wordAt } from '../lib/field';

export function multiplyWords(at: usize): void {
  setWord(at, 0, mul(wordAt(at, 0), wordAt(at, 1)));
}

/** A base, then its exponent. */
export function raiseWord(at: usize): void {
  setWord(at, 0, pow(wordAt(at, 0), wordAt(at, 1)));
}

/** a^(2^count)·b */
function squareThenMultiply(a: u64, count: u32, b: u64): u64 {
  for (; count > 0; count--) a = inline.always(mul(a, a));
  return mul(a, b);
}

/** a^(p − 2) in 72 products. In binary that exponent is 31 ones, a zero and 32 ones; `onesN` is a^(2^N − 1). */
function inverse(a: u64): u64 {
  const ones2 = squareThenMultiply(a, 1, a);
  const ones3 = squareThenMultiply(ones2, 1, a);
  const ones6 = squareThenMultiply(ones3, 3, ones3);
  const ones12 = squareThenMultiply(ones6, 6, ones6);
  const ones15 = squareThenMultiply(ones12, 3, ones3);
  const ones30 = squareThenMultiply(ones15, 15, ones15);
  const ones31 = squareThenMultiply(ones30, 1, a);
  return squareThenMultiply(squareThenMultiply(ones31, 32, ones31), 1, a);
}

export function invertWord(at: usize): void {
  setWord(at, 0, inverse(wordAt(at, 0)));
}

export function addExtensions(at: usize): void {
  for (let word: u32 = 0; word < 3; word++) setWord(at, word, add(wordAt(at, word), wordAt(at, 3 + word)));
}

export function multiplyExtensions(at: usize): void {
  const a0 = wordAt(at, 0);
  const a1 = wordAt(at, 1);
  const a2 = wordAt(at, 2);
  const b0 = wordAt(at, 3);
  const b1 = wordAt(at, 4);
  const b2 = wordAt(at, 5);
  // x³ = x − 1 and x⁴ = x² − x.
  const x3 = add(mul(a1, b2), mul(a2, b1));
  const x4 = mul(a2, b2);
  setWord(at, 0, sub(mul(a0, b0), x3));
  setWord(at, 1, add(add(mul(a0, b1), mul(a1, b0)), sub(x3, x4)));
  setWord(at, 2, add(add(mul(a0, b2), mul(a1, b1)), add(mul(a2, b0), x4)));
}

/** A word, then an element of the extension. */
export function scaleExtension(at: usize): void {
  const factor = wordAt(at, 0);
  for (let word: u32 = 0; word < 3; word++) setWord(at, word, mul(factor, wordAt(at, 1 + word)));
}

/** By Cramer's rule, as `extension.inverse` explains. */
export function invertExtension(at: usize): void {
  const a = wordAt(at, 0);
  const b = wordAt(at, 1);
  const c = wordAt(at, 2);
  const sum = add(a, c);
  const difference = sub(b, c);
  const first = sub(mul(sum, sum), mul(difference, b));
  const second = sub(mul(difference, c), mul(b, sum));
  const third = sub(mul(b, b), mul(sum, c));
  const factor = inverse(sub(mul(a, first), add(mul(c, second), mul(b, third))));
  setWord(at, 0, mul(first, factor));
  setWord(at, 1, mul(second, factor));
  setWord(at, 2, mul(third, factor));
}
