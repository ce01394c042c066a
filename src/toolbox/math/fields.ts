import { invalidArgument, shown } from '../../arguments.js';
import type { FeltLike } from '../../engine/types.js';
import { toFelt, toFelts } from '../../formats/felt.js';
import { extension as extensionArithmetic, extensionAt, type XFelt } from '../../math/extension.js';
import { base as baseArithmetic, P, type Felt, type Field as Arithmetic } from '../../math/field.js';
import { packedExtension } from '../../math/packed/extension.js';
import { packedBase, type PackedField } from '../../math/packed/field.js';
import { halvesOf } from '../../math/packed/words.js';
import { typeName } from '../../quote.js';
import { isBuiltIn } from '../../realm.js';

/** Three coordinates, or an element of the base field. */
export type XFeltLike = readonly [FeltLike, FeltLike, FeltLike] | FeltLike;

/** What is accepted for an element of the type T. */
export type ElementLike<T> = T | (T extends Felt ? FeltLike : XFeltLike);

/** A list of elements, or their words back to back. */
export type ElementsLike<T> = readonly ElementLike<T>[] | BigUint64Array;

/** Arithmetic that checks its operands, and returns canonical elements. */
export interface Field<T> {
  readonly name: 'base' | 'extension';
  /** Words in one element. */
  readonly words: number;
  readonly zero: T;
  readonly one: T;
  /** `place` names the value in an error. */
  from(value: ElementLike<T>, place?: string): T;
  add(a: ElementLike<T>, b: ElementLike<T>): T;
  sub(a: ElementLike<T>, b: ElementLike<T>): T;
  neg(a: ElementLike<T>): T;
  mul(a: ElementLike<T>, b: ElementLike<T>): T;
  div(a: ElementLike<T>, b: ElementLike<T>): T;
  inverse(a: ElementLike<T>): T;
  /** The inverse of each element, for the price of three products each. */
  inverseMany(elements: ElementsLike<T>): T[];
  /** The exponent is any integer. */
  pow(a: ElementLike<T>, exponent: bigint | number): T;
  equals(a: ElementLike<T>, b: ElementLike<T>): boolean;
  /** The words of the elements, back to back, in a new array. */
  pack(elements: ElementsLike<T>, place?: string): BigUint64Array;
  unpack(words: BigUint64Array): T[];
}

/** Throws unless every word is below p. */
export function checkWords(words: BigUint64Array, place: string): BigUint64Array {
  if (!isBuiltIn(words, 'BigUint64Array')) throw invalidArgument(place, 'a BigUint64Array', typeName(words));
  const halves = halvesOf(words);
  for (let low = 0; low < halves.length; low += 2) {
    if (halves[low + 1] === 0xffff_ffff && halves[low] !== 0) toFelt(words[low / 2], `${place}[${low / 2}]`);
  }
  return words;
}

/** Spares long lists the cost of naming a place for each element. */
function isFelt(value: unknown): value is Felt {
  return typeof value === 'bigint' && value >= 0n && value < P;
}

function toXFelt(value: unknown, place: string): XFelt {
  if (!Array.isArray(value)) return [toFelt(value, place), 0n, 0n];
  if (value.length !== 3) throw invalidArgument(place, '3 coordinates', String(value.length));
  return extensionAt(toFelts(value, place), 0);
}

interface Representation<T> {
  readonly arithmetic: Arithmetic<T>;
  readonly packed: PackedField;
  from(value: unknown, place: string): T;
  read(words: BigUint64Array, offset: number): T;
  /** `index` and `place` name the value in an error. */
  write(words: BigUint64Array, index: number, value: unknown, place: string): void;
}

const BASE: Representation<Felt> = {
  arithmetic: baseArithmetic,
  packed: packedBase,
  from: toFelt,
  read: (words, offset) => words[offset],
  write(words, index, value, place) {
    words[index] = isFelt(value) ? value : toFelt(value, `${place}[${index}]`);
  },
};

const EXTENSION: Representation<XFelt> = {
  arithmetic: extensionArithmetic,
  packed: packedExtension,
  from: toXFelt,
  read: extensionAt,
  write(words, index, value, place) {
    const isCanonical =
      Array.isArray(value) && value.length === 3 && isFelt(value[0]) && isFelt(value[1]) && isFelt(value[2]);
    const element = isCanonical ? value : toXFelt(value, `${place}[${index}]`);
    for (let word = 0; word < 3; word++) words[3 * index + word] = element[word];
  },
};

function checkedField<T>(
  name: Field<T>['name'],
  { arithmetic, packed, from, read, write }: Representation<T>,
): Field<T> {
  const { words } = arithmetic;
  const nonZero = (value: unknown, place: string): T => {
    const element = from(value, place);
    if (arithmetic.equals(element, arithmetic.zero)) throw invalidArgument(place, 'an element with an inverse', 'zero');
    return element;
  };
  const checkPacked = (elements: BigUint64Array, place: string): BigUint64Array => {
    if (checkWords(elements, place).length % words === 0) return elements;
    throw invalidArgument(place, `${words} words for each element`, `${elements.length} words`);
  };
  const field: Field<T> = {
    name,
    words,
    zero: Object.freeze(from(0, 'zero')),
    one: Object.freeze(from(1, 'one')),
    from: (value, place = 'value') => from(value, place),
    add: (a, b) => arithmetic.add(from(a, 'a'), from(b, 'b')),
    sub: (a, b) => arithmetic.sub(from(a, 'a'), from(b, 'b')),
    neg: (a) => arithmetic.neg(from(a, 'a')),
    mul: (a, b) => arithmetic.mul(from(a, 'a'), from(b, 'b')),
    div: (a, b) => arithmetic.mul(from(a, 'a'), arithmetic.inverse(nonZero(b, 'b'))),
    inverse: (a) => arithmetic.inverse(nonZero(a, 'a')),
    inverseMany(elements) {
      const inverses = field.pack(elements);
      packed.invertEach(inverses);
      const result = field.unpack(inverses);
      const zero = result.findIndex((inverse) => arithmetic.equals(inverse, arithmetic.zero));
      if (zero >= 0) nonZero(result[zero], `elements[${zero}]`);
      return result;
    },
    pow(a, exponent) {
      if (typeof exponent !== 'bigint' && !Number.isSafeInteger(exponent)) {
        throw invalidArgument('exponent', 'a bigint or a safe integer', shown(exponent));
      }
      return exponent < 0 ? arithmetic.pow(field.inverse(a), -exponent) : arithmetic.pow(from(a, 'a'), exponent);
    },
    equals: (a, b) => arithmetic.equals(from(a, 'a'), from(b, 'b')),
    pack(elements, place = 'elements') {
      if (isBuiltIn(elements, 'BigUint64Array')) return checkPacked(elements, place).slice();
      if (!Array.isArray(elements)) throw invalidArgument(place, 'an array or a BigUint64Array', typeName(elements));
      const result = new BigUint64Array(elements.length * words);
      for (let index = 0; index < elements.length; index++) write(result, index, elements[index], place);
      return result;
    },
    unpack(elements) {
      const count = checkPacked(elements, 'words').length / words;
      const result: T[] = [];
      for (let index = 0; index < count; index++) result.push(read(elements, index * words));
      return result;
    },
  };
  return Object.freeze(field);
}

/** The integers modulo p = 2^64 − 2^32 + 1. An element is a bigint. */
export const base: Field<Felt> = /* @__PURE__ */ checkedField('base', BASE);

/** The cubic extension by x³ − x + 1. An element is its three coordinates, the constant one first. */
export const extension: Field<XFelt> = /* @__PURE__ */ checkedField('extension', EXTENSION);

/** The packed arithmetic behind one of the two fields; anything else is refused. */
export function packedOf(field: unknown): PackedField {
  if (field === base) return packedBase;
  if (field === extension) return packedExtension;
  throw invalidArgument('field', '`base` or `extension`', typeName(field));
}
