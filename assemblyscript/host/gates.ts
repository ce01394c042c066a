// Sums, differences and products of extension elements, one after the other.
import { Opcode } from '../generated/constants';
import { add, mul, setWord, sub, wordAt } from '../lib/field';

/**
 * A gate is three u32: an opcode, and the numbers of two elements of `values`. The results are written one after the
 * other from `target`, which lies within `values`.
 */
export function runGates(gates: usize, count: u32, values: usize, target: usize): void {
  for (const end = gates + 12 * count; gates < end; gates += 12, target += 24) {
    const opcode = load<u32>(gates);
    const a = values + 24 * load<u32>(gates, 4);
    const b = values + 24 * load<u32>(gates, 8);
    if (opcode == Opcode.add) {
      for (let word: u32 = 0; word < 3; word++) setWord(target, word, add(wordAt(a, word), wordAt(b, word)));
    } else if (opcode == Opcode.sub) {
      for (let word: u32 = 0; word < 3; word++) setWord(target, word, sub(wordAt(a, word), wordAt(b, word)));
    } else {
      // x³ = x − 1 and x⁴ = x² − x.
      const x3 = coefficient(a, b, 3);
      const x4 = coefficient(a, b, 4);
      setWord(target, 0, sub(coefficient(a, b, 0), x3));
      setWord(target, 1, add(coefficient(a, b, 1), sub(x3, x4)));
      setWord(target, 2, add(coefficient(a, b, 2), x4));
    }
  }
}

/** The coefficient of x^power in a·b, before it is reduced modulo x³ − x + 1. */
function coefficient(a: usize, b: usize, power: i32): u64 {
  let sum: u64 = 0;
  for (let i = max(0, power - 2); i <= min(power, 2); i++) sum = add(sum, mul(wordAt(a, i), wordAt(b, power - i)));
  return sum;
}
