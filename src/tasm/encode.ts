// BFieldCodec. The value may be secret, so a message names a place and a type, and never shows what was there.
import { invalidArgument } from '../arguments.js';
import { toFelt, toFelts } from '../formats/felt.js';
import { toDigest } from '../formats/hex.js';
import type { Felt } from '../math/field.js';
import { typeName } from '../quote.js';
import { inEncodingOrder, placeOf, shapeOf, type Shape, type Type } from './types.js';

const SECRET = { secret: true };

/** The words of a value, equal to those of the crates' `BFieldCodec`. */
export function encode<Value>(type: Type<Value>, value: NoInfer<Value>): Felt[] {
  return encodeAs(shapeOf(type, 'type'), value, 'value');
}

/** `encode`, with the name that messages give the value. */
export function encodeAs(shape: Shape, value: unknown, place: string): Felt[] {
  const words: Felt[] = [];
  append(words, shape, value, place);
  return words;
}

function append(words: Felt[], shape: Shape, value: unknown, place: string): void {
  switch (shape.kind) {
    case 'felt':
      words.push(toFelt(value, place, SECRET));
      return;
    case 'xfelt':
      words.push(...toFelts(elementsOf(value, place, shape.staticSize), place, SECRET));
      return;
    case 'digest':
      words.push(...toDigest(value, place, SECRET));
      return;
    case 'bool':
      if (typeof value !== 'boolean') throw invalidArgument(place, 'a boolean', typeName(value));
      words.push(value ? 1n : 0n);
      return;
    case 'u32':
    case 'u64':
    case 'u128':
      words.push(...limbsOf(value, shape.staticSize, place));
      return;
    case 'array':
    case 'list': {
      const elements = elementsOf(value, place, shape.kind === 'array' ? shape.length : undefined);
      if (shape.kind === 'list') words.push(BigInt(elements.length));
      for (let i = 0; i < elements.length; i++) appendPart(words, shape.element, elements[i], placeOf(place, i));
      return;
    }
    case 'option':
      if (value === undefined) throw invalidArgument(place, 'a value or null', 'undefined');
      words.push(value === null ? 0n : 1n);
      if (value === null) return;
      if (shape.element.kind !== 'option') return append(words, shape.element, value, place);
      return append(words, shape.element, fieldsOf(value, place).some, placeOf(place, 'some'));
    case 'tuple':
    case 'struct': {
      const fields = fieldsOf(shape.kind === 'tuple' ? elementsOf(value, place, shape.fields.length) : value, place);
      for (const { key, type } of inEncodingOrder(shape.fields))
        appendPart(words, type, fields[key], placeOf(place, key));
    }
  }
}

/** An element or a field. If its size is dynamic, that size precedes it. */
function appendPart(words: Felt[], shape: Shape, value: unknown, place: string): void {
  if (shape.staticSize !== undefined) return append(words, shape, value, place);
  const start = words.push(0n);
  append(words, shape, value, place);
  words[start - 1] = BigInt(words.length - start);
}

/** The 32-bit limbs of an unsigned integer, the lowest first. */
function limbsOf(value: unknown, count: number, place: string): Felt[] {
  const expected = `an integer from 0 to 2^${32 * count} - 1`;
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw invalidArgument(
      place,
      expected,
      typeof value === 'number' ? 'a number that is no safe integer' : typeName(value),
    );
  }
  const integer = BigInt(value as bigint | number);
  if (BigInt.asUintN(32 * count, integer) !== integer) throw invalidArgument(place, expected, 'one out of that range');
  return Array.from({ length: count }, (_, limb) => BigInt.asUintN(32, integer >> BigInt(32 * limb)));
}

function elementsOf(value: unknown, place: string, length: number | undefined): ArrayLike<unknown> {
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && 'length' in value)) {
    throw invalidArgument(place, 'an array', typeName(value));
  }
  const elements = value as ArrayLike<unknown>;
  if (length !== undefined && elements.length !== length)
    throw invalidArgument(place, `${length} elements`, elements.length);
  return elements;
}

function fieldsOf(value: unknown, place: string): Record<string | number, unknown> {
  if (typeof value !== 'object' || value === null) throw invalidArgument(place, 'an object', typeName(value));
  return value as Record<string | number, unknown>;
}
