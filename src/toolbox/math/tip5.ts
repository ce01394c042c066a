import { invalidArgument } from '../../arguments.js';
import type { DigestLike } from '../../engine/types.js';
import { toDigest } from '../../formats/hex.js';
import type { Digest } from '../../hash/digest.js';
import { Sponge as UncheckedSponge } from '../../hash/sponge.js';
import { RATE, STATE_WORDS } from '../../hash/tip5-constants.js';
import * as unchecked from '../../hash/tip5.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { permute as permuteInPlace } from '../../hash/permutation.js';
import { checkCount, checkPowerOfTwo, MAX_ELEMENTS } from './arguments.js';
import { base, type ElementsLike } from './fields.js';

/** The Tip5 permutation of 16 words. */
export function permute(state: ElementsLike<Felt>): Felt[] {
  const words = base.pack(state, 'state');
  if (words.length !== STATE_WORDS) throw invalidArgument('state', `${STATE_WORDS} words`, String(words.length));
  permuteInPlace(words);
  return base.unpack(words);
}

/** Tip5's hash of any number of words, as the VM's sponge gives it after padding. */
export function hashVarlen(words: ElementsLike<Felt>): Digest {
  return unchecked.hashVarlen(base.pack(words, 'words'));
}

/** Tip5's hash of exactly ten words: that of the instruction `hash`, and of a Merkle tree's nodes. */
export function hashPair(left: DigestLike, right: DigestLike): Digest {
  return unchecked.hashPair(toDigest(left, 'left'), toDigest(right, 'right'));
}

/** Tip5's sponge, which starts from the all-zero state. */
export class Sponge {
  readonly #sponge = new UncheckedSponge();

  /** Takes a multiple of 10 words. */
  absorb(words: ElementsLike<Felt>): void {
    const blocks = base.pack(words, 'words');
    if (blocks.length % RATE !== 0)
      throw invalidArgument('words', `a multiple of ${RATE} words`, String(blocks.length));
    this.#sponge.absorb(blocks);
  }

  /** Appends a one, and zeros up to a multiple of 10 words. */
  padAndAbsorb(words: ElementsLike<Felt>): void {
    this.#sponge.padAndAbsorb(base.pack(words, 'words'));
  }

  /** The next 10 words. */
  squeeze(): Felt[] {
    return base.unpack(this.#sponge.squeeze());
  }

  sampleScalars(count: number): XFelt[] {
    return this.#sponge.sampleScalars(checkCount(count, 'count', MAX_ELEMENTS));
  }

  /** Uniform below `bound`, a power of two. */
  sampleIndices(bound: number, count: number): number[] {
    return this.#sponge.sampleIndices(
      checkPowerOfTwo(bound, 'bound', 2 ** 32),
      checkCount(count, 'count', MAX_ELEMENTS),
    );
  }
}
