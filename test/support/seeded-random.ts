import { createHash } from 'node:crypto';

export interface Random {
  /** For a bound up to 2^32. */
  below(bound: number): number;
  pick<T>(choices: readonly T[]): T;
}

/** The stream of one case of a run, so that any case can be made again alone. It is Marsaglia's xorshift128. */
export function seededRandom(seed: number, index: number): Random {
  const digest = createHash('sha256').update(`${seed} ${index}`).digest();
  let [x, y, z, w] = [0, 4, 8, 12].map((at) => digest.readInt32LE(at));
  const below = (bound: number) => {
    const t = x ^ (x << 11);
    x = y;
    y = z;
    z = w;
    w ^= (w >>> 19) ^ t ^ (t >>> 8);
    return Math.floor(((w >>> 0) / 2 ** 32) * bound);
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}
