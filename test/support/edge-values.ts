import { P, reduce } from '../../src/math/field.js';

const LIMB_EDGES = [0n, 1n, 2n, 2n ** 30n, 2n ** 31n - 2n, 2n ** 31n - 1n, 2n ** 31n].flatMap((limb) => [limb, -limb]);

/** Every pair of extreme signed 32-bit limbs. Random words reach the carries that these do once in 2^32 tries. */
export const limbEdges = LIMB_EDGES.flatMap((low) => LIMB_EDGES.map((high) => reduce(low + (high << 32n))));

/** ±2^i and its neighbours. Sums and products of these are full of limbs that are all zeros or all ones. */
export const nearPowersOfTwo = Array.from({ length: 192 }, (_, exponent) => 2n ** BigInt(exponent) % P).flatMap(
  (power) => [power, reduce(power - 1n), reduce(power + 1n)],
);
