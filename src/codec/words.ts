// The building blocks of BFieldCodec, the crates' encoding of values as field elements.
import type { Felt } from '../math/field.js';

export function concatWords(...parts: readonly ArrayLike<Felt>[]): BigUint64Array {
  const words = new BigUint64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    words.set(part, at);
    at += part.length;
  }
  return words;
}

/** A value of dynamic size is preceded by its length wherever it is part of another. */
export function withLength(...parts: readonly ArrayLike<Felt>[]): BigUint64Array {
  const words = concatWords([0n], ...parts);
  words[0] = BigInt(words.length - 1);
  return words;
}

/** A list of elements of one static size, as a part of another value: its length, its count, its elements. */
export function listField(words: ArrayLike<Felt>, elementWords: number): BigUint64Array {
  return withLength([BigInt(words.length / elementWords)], words);
}
