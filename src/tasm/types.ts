import { invalidArgument } from '../arguments.js';
import { DIGEST_WORDS, type Digest } from '../hash/digest.js';
import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import { quote, typeName } from '../quote.js';

/** Describes data for VM programs. `Value` is its form in TypeScript. */
export interface Type<Value = unknown> {
  /** Words in the encoding, if that is the same for all values. */
  readonly staticSize: number | undefined;
  /** Carries `Value` for the compiler, and is never set. */
  readonly valueType?: Value;
}

/** A struct or a tuple. `Key` names its fields. */
export interface RecordType<Value = unknown, Key extends string | number = string | number> extends Type<Value> {
  /** In the order of declaration. */
  readonly fields: readonly { readonly key: Key; readonly type: Type }[];
}

/** The TypeScript type of the values that a description stands for. */
export type ValueOf<T> = T extends Type<infer Value> ? Value : never;

/** `null` or the value. If the value is itself an option, it is wrapped, so that the two kinds of `null` differ. */
export type Optional<Value> = null | (null extends Value ? { readonly some: Value } : Value);

export interface Field {
  readonly key: string | number;
  readonly type: Shape;
}

/** What a `Type` is, inside this package. */
export type Shape = { readonly staticSize: number | undefined } & (
  | { readonly kind: 'felt' | 'bool' | 'xfelt' | 'digest' | 'u32' | 'u64' | 'u128'; readonly staticSize: number }
  | { readonly kind: 'array'; readonly element: Shape; readonly length: number }
  | { readonly kind: 'list' | 'option'; readonly element: Shape }
  | { readonly kind: 'tuple' | 'struct'; readonly fields: readonly Field[] }
);

const KINDS = ['felt', 'bool', 'xfelt', 'digest', 'u32', 'u64', 'u128', 'array', 'list', 'option', 'tuple', 'struct'];

/** A size or a count that is read from memory must be below this. */
export const INDICATOR_BOUND = 2 ** 28;

function describe<Value>(shape: Shape): Type<Value> {
  return Object.freeze(shape);
}

/** An element of the base field. */
export const felt: Type<Felt> = describe({ kind: 'felt', staticSize: 1 });
/** An element of the extension field. */
export const xfelt: Type<XFelt> = describe({ kind: 'xfelt', staticSize: 3 });
export const digest: Type<Digest> = describe({ kind: 'digest', staticSize: DIGEST_WORDS });
export const bool: Type<boolean> = describe({ kind: 'bool', staticSize: 1 });
export const u32: Type<number> = describe({ kind: 'u32', staticSize: 1 });
export const u64: Type<bigint> = describe({ kind: 'u64', staticSize: 2 });
export const u128: Type<bigint> = describe({ kind: 'u128', staticSize: 4 });

/** Exactly `length` elements: Rust's `[T; N]`. */
export function array<Value>(element: Type<Value>, length: number): Type<readonly Value[]> {
  const shape = shapeOf(element, 'element');
  if (!Number.isInteger(length) || length < 0 || length >= INDICATOR_BOUND) {
    throw invalidArgument('length', 'a whole number below 2^28', String(length));
  }
  const staticSize = shape.staticSize === undefined ? undefined : shape.staticSize * length;
  return describe({ kind: 'array', element: shape, length, staticSize });
}

/** Any number of elements: Rust's `Vec<T>`. */
export function list<Value>(element: Type<Value>): Type<readonly Value[]> {
  return describe({ kind: 'list', element: shapeOf(element, 'element'), staticSize: undefined });
}

/** Rust's `Option<T>`. */
export function option<Value>(element: Type<Value>): Type<Optional<Value>> {
  return describe({ kind: 'option', element: shapeOf(element, 'element'), staticSize: undefined });
}

/** Rust's `(A, B, …)`, or a struct whose fields have no names. */
export function tuple<Types extends readonly Type[]>(
  ...types: Types
): RecordType<{ readonly [Index in keyof Types]: ValueOf<Types[Index]> }, number> {
  return record(
    'tuple',
    types.map((type, key) => ({ key, type: shapeOf(type, `types[${key}]`) })),
  );
}

/** A struct. Its encoding depends on the order of its fields, and not on their names. */
export function struct<Fields extends Readonly<Record<string, Type>>>(
  fields: Fields,
): RecordType<{ readonly [Name in keyof Fields]: ValueOf<Fields[Name]> }, keyof Fields & string> {
  if (typeof fields !== 'object' || fields === null) {
    throw invalidArgument('fields', 'an object of types', typeName(fields));
  }
  const numeric = Object.keys(fields).find((key) => /^\d+$/.test(key));
  if (numeric !== undefined) {
    const cause = 'JavaScript would move it to the front; use a tuple';
    throw invalidArgument('fields', 'names', `the number ${quote(numeric)}: ${cause}`);
  }
  return record(
    'struct',
    Object.entries(fields).map(([key, type]) => ({ key, type: shapeOf(type, `fields[${quote(key)}]`) })),
  );
}

function record<Value, Key extends string | number>(kind: 'tuple' | 'struct', fields: Field[]): RecordType<Value, Key> {
  const isStatic = fields.every(({ type }) => type.staticSize !== undefined);
  const staticSize = isStatic ? fields.reduce((sum, { type }) => sum + type.staticSize!, 0) : undefined;
  return describe({ kind, fields, staticSize }) as RecordType<Value, Key>;
}

/** Checks that a user's argument is a description. */
export function shapeOf(type: unknown, place: string): Shape {
  if (KINDS.includes((type as Shape | undefined)?.kind as string)) return type as Shape;
  throw invalidArgument(place, 'a type, such as u32 or list(digest)', typeName(type));
}

/** The size of a type that is to lie on the stack, where it must have one. */
export function stackSizeOf(type: unknown, place: string, greatest = Infinity): number {
  const { staticSize } = shapeOf(type, place);
  if (staticSize !== undefined && staticSize <= greatest) return staticSize;
  const expected = greatest === Infinity ? 'a static size' : `a static size of at most ${greatest} words`;
  throw invalidArgument(place, `a type with ${expected}`, staticSize ?? 'a dynamic size');
}

/** A record is encoded from its last field to its first. */
export function inEncodingOrder(fields: readonly Field[]): Field[] {
  return fields.toReversed();
}

/** Names a part of a value in a message. */
export function placeOf(parent: string, key: string | number): string {
  return typeof key === 'number' ? `${parent}[${key}]` : `${parent}.${key}`;
}
