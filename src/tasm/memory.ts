import { invalidArgument } from '../arguments.js';
import { toFelt } from '../formats/felt.js';
import { checkOptionNames } from '../formats/option-names.js';
import { limitExceeded, resolveLimits, type Limits } from '../limits.js';
import { base, type Felt } from '../math/field.js';
import { typeName } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import { Decoder } from './decode.js';
import { encode } from './encode.js';
import { shapeOf, type Type } from './types.js';

const SECRET = { secret: true };

/** Writes a value's encoding to a map of RAM, and returns the first address after it. A bad value writes nothing. */
export function encodeToMemory<Value>(
  ram: Map<Felt, Felt>,
  address: bigint | number,
  type: Type<Value>,
  value: NoInfer<Value>,
): Felt {
  checkRam(ram);
  return placeWords(ram, toFelt(address, 'address', SECRET), encode(type, value));
}

/** The value at an address. As in the VM, an address that the map lacks holds 0. Throws as `decode` does. */
export function decodeFromMemory<Value>(
  ram: ReadonlyMap<Felt, Felt>,
  address: bigint | number,
  type: Type<Value>,
  options?: { readonly limits?: Partial<Limits> },
): Value {
  checkRam(ram);
  checkOptionNames(options, ['limits']);
  const limits = resolveLimits(options?.limits);
  const start = toFelt(address, 'address', SECRET);
  const decoder = new Decoder(
    (offset) => toFelt(ram.get(base.add(start, BigInt(offset))) ?? 0n, 'a word of ram', SECRET),
    limits.maxVmWords,
    (place) => limitExceeded(limits, 'maxVmWords', `${place} takes too many words of memory`),
  );
  return decoder.value(shapeOf(type, 'type'), 'value') as Value;
}

/** Writes words to consecutive addresses, and returns the one after them. */
export function placeWords(ram: Map<Felt, Felt>, address: Felt, words: Iterable<Felt>): Felt {
  let next = address;
  for (const word of words) {
    ram.set(next, word);
    next = base.add(next, 1n);
  }
  return next;
}

function checkRam(ram: unknown): void {
  if (isBuiltIn(ram, 'Map')) return;
  throw invalidArgument('ram', 'a Map from address to word', typeName(ram));
}
