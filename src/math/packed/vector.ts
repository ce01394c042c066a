// Arithmetic on arrays of canonical words, in place, on the calling thread. Two arrays in one call have one length.
import { base, type Felt } from '../field.js';
import type { Address } from '../../runtime/exports.js';
import { hostExports, PIECE_WORDS, stage } from '../../runtime/host.js';
import { transformScratchWords } from '../../runtime/scratch-sizes.js';

/** Runs `update` on staged pieces of `target` and `other`, and copies each piece of `target` back. */
function inPieces(
  target: BigUint64Array,
  other: BigUint64Array | undefined,
  update: (target: Address, other: Address, count: number, first: number) => void,
): void {
  const pieceWords = Math.min(target.length, PIECE_WORDS);
  const [staged, stagedOther] = stage(pieceWords, pieceWords);
  for (let first = 0; first < target.length; first += pieceWords) {
    const count = Math.min(pieceWords, target.length - first);
    staged.words.set(target.subarray(first, first + count));
    if (other) stagedOther.words.set(other.subarray(first, first + count));
    update(staged.address, stagedOther.address, count, first);
    target.set(staged.words.subarray(0, count), first);
  }
}

export function addEach(target: BigUint64Array, other: BigUint64Array): void {
  inPieces(target, other, (a, b, count) => hostExports().addEach(a, b, count));
}

export function subtractEach(target: BigUint64Array, other: BigUint64Array): void {
  inPieces(target, other, (a, b, count) => hostExports().subtractEach(a, b, count));
}

export function multiplyEach(target: BigUint64Array, other: BigUint64Array): void {
  inPieces(target, other, (a, b, count) => hostExports().multiplyEach(a, b, count));
}

export function scaleEach(target: BigUint64Array, factor: Felt): void {
  inPieces(target, undefined, (a, _, count) => hostExports().scaleEach(a, a, count, factor));
}

/** target += factor · source */
export function addScaledEach(target: BigUint64Array, source: BigUint64Array, factor: Felt): void {
  inPieces(target, source, (a, b, count) => hostExports().addScaledEach(a, b, count, factor));
}

/** target[i] *= ratio^i */
export function scaleByPowers(target: BigUint64Array, ratio: Felt): void {
  inPieces(target, undefined, (a, _, count, first) =>
    hostExports().scaleByPowers(a, count, base.pow(ratio, first), ratio),
  );
}

/** 0 stays 0. */
export function invertEach(words: BigUint64Array): void {
  inPieces(words, words, (a, b, count) => hostExports().invertEach(a, b, count));
}

function transform(
  words: BigUint64Array,
  size: number,
  run: (at: Address, blocks: number, scratch: Address) => void,
): void {
  const pieceWords = Math.min(words.length, Math.max(size, PIECE_WORDS));
  const [staged, scratch] = stage(pieceWords, transformScratchWords(size));
  for (let first = 0; first < words.length; first += pieceWords) {
    const piece = words.subarray(first, first + pieceWords);
    staged.words.set(piece);
    run(staged.address, piece.length / size, scratch.address);
    piece.set(staged.words.subarray(0, piece.length));
  }
}

/** Takes each block of `size` words, a power of two, from coefficients to values at the powers of `rootOfUnity(size)`. */
export function ntt(words: BigUint64Array, size: number = words.length): void {
  transform(words, size, (at, blocks, scratch) =>
    hostExports().evaluate(at, 8 * size, size, at, 8 * size, size, blocks, 1n, scratch),
  );
}

export function inverseNtt(words: BigUint64Array, size: number = words.length): void {
  transform(words, size, (at, blocks, scratch) =>
    hostExports().interpolate(at, 8 * size, at, 8 * size, size, blocks, 1n, scratch),
  );
}
