// The inverse of `encode`. It accepts only what that makes, and its messages show no word either.
import { TritonError } from '../errors.js';
import { toFelts } from '../formats/felt.js';
import { DEFAULT_LIMITS } from '../limits.js';
import type { Felt } from '../math/field.js';
import { inEncodingOrder, placeOf, shapeOf, type Shape, type Type } from './types.js';

/** The value that all of `words` encode. Throws INVALID_FORMAT, naming the place, if there is none. */
export function decode<Value>(type: Type<Value>, words: readonly Felt[] | BigUint64Array): Value {
  return decodeAs(shapeOf(type, 'type'), words, 'value') as Value;
}

/** `decode`, with the name that messages give the value. */
export function decodeAs(shape: Shape, words: unknown, place: string): unknown {
  const felts = toFelts(words, 'words', { secret: true });
  const decoder = new Decoder(
    (offset) => felts[offset],
    felts.length,
    (at) => malformed(at, `the ${felts.length} words end too soon`),
  );
  const value = decoder.value(shape, place);
  if (decoder.offset < felts.length) throw malformed(place, `it ends after ${decoder.offset} of ${felts.length} words`);
  return value;
}

/** Reads values from a source of words. No count or size that it meets makes it allocate more than the source holds. */
export class Decoder {
  offset = 0;
  /** Elements that take no words are not bounded by the source. */
  #emptyElementsLeft = DEFAULT_LIMITS.maxVmWords;
  readonly #wordAt: (offset: number) => Felt;
  readonly #length: number;
  readonly #overrun: (place: string) => TritonError;

  /** `overrun` makes the error for a value that needs more than `length` words. */
  constructor(wordAt: (offset: number) => Felt, length: number, overrun: (place: string) => TritonError) {
    this.#wordAt = wordAt;
    this.#length = length;
    this.#overrun = overrun;
  }

  value(shape: Shape, place: string): unknown {
    switch (shape.kind) {
      case 'felt':
        return this.#word(place);
      case 'xfelt':
      case 'digest':
        return Array.from({ length: shape.staticSize }, () => this.#word(place));
      case 'bool':
        return this.#flag(place);
      case 'u32':
        return Number(this.#unsigned(shape.staticSize, place));
      case 'u64':
      case 'u128':
        return this.#unsigned(shape.staticSize, place);
      case 'array':
        return this.#elements(shape.element, shape.length, place);
      case 'list':
        return this.#elements(shape.element, Number(this.#word(place)), place);
      case 'option':
        if (!this.#flag(place)) return null;
        if (shape.element.kind !== 'option') return this.value(shape.element, place);
        return { some: this.value(shape.element, placeOf(place, 'some')) };
      case 'tuple':
      case 'struct': {
        const entries = inEncodingOrder(shape.fields)
          .map(({ key, type }) => [key, this.#part(type, placeOf(place, key))] as const)
          .reverse();
        return shape.kind === 'struct' ? Object.fromEntries(entries) : entries.map(([, value]) => value);
      }
    }
  }

  #word(place: string): Felt {
    if (this.offset >= this.#length) throw this.#overrun(place);
    return this.#wordAt(this.offset++);
  }

  #flag(place: string): boolean {
    const word = this.#word(place);
    if (word > 1n) throw malformed(place, `word ${this.offset - 1} is neither 0 nor 1`);
    return word === 1n;
  }

  #unsigned(limbs: number, place: string): bigint {
    let value = 0n;
    for (let limb = 0; limb < limbs; limb++) {
      const word = this.#word(place);
      if (word >> 32n !== 0n) throw malformed(place, `word ${this.offset - 1} is not a u32`);
      value |= word << BigInt(32 * limb);
    }
    return value;
  }

  #elements(element: Shape, count: number, place: string): unknown[] {
    if (count * (element.staticSize ?? 1) > this.#length - this.offset) throw this.#overrun(place);
    if (element.staticSize === 0 && (this.#emptyElementsLeft -= count) < 0) {
      throw malformed(place, `it has more than ${DEFAULT_LIMITS.maxVmWords} empty elements`);
    }
    return Array.from({ length: count }, (_, index) => this.#part(element, placeOf(place, index)));
  }

  #part(shape: Shape, place: string): unknown {
    if (shape.staticSize !== undefined) return this.value(shape, place);
    const size = this.#word(place);
    const start = this.offset;
    const value = this.value(shape, place);
    if (size !== BigInt(this.offset - start)) throw malformed(place, `its size indicator, word ${start - 1}, is wrong`);
    return value;
  }
}

function malformed(place: string, cause: string): TritonError {
  return new TritonError('INVALID_FORMAT', `cannot decode ${place}: ${cause}`, { place });
}
