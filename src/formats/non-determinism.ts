import { argumentError } from '../arguments.js';
import type { Felt } from '../math/field.js';
import { quote, typeName } from '../quote.js';
import { FeltMap } from '../vm/felt-map.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { checkFelt, toFelt } from './felt.js';
import { readJsonFile } from './file-kind.js';
import { digestToHex, toDigest } from './hex.js';
import { toInput } from './input.js';
import type { JsonReader } from './json-reader.js';
import { writeJson, type JsonValue } from './json-writer.js';
import { nearestWord } from './spelling.js';
import type { FileContent, FileLimits } from './text.js';

const SECRET = { secret: true };
const KINDS = ['individualTokens', 'digests', 'ram'];

/** Reads secret input. A kind that is left out is empty. No message shows a value or an address. */
export function nonDeterminismFromJson(content: FileContent, limits?: FileLimits): NonDeterminism {
  return readJsonFile('non-determinism', content, limits, readNonDeterminism);
}

export function nonDeterminismToJson(nonDeterminism: Partial<NonDeterminism>): string {
  return writeJson(nonDeterminismValue(nonDeterminism));
}

/** A user's secret input, checked. Any kind may be left out; `ram` is a Map, a list of pairs or a plain object. */
export function toNonDeterminism(value: unknown = {}, place = 'nonDeterminism'): NonDeterminism {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value) {
    throw argumentError(place, `expected { ${KINDS.join(', ')} }, got ${typeName(value)}`);
  }
  for (const key of Object.keys(value).filter((key) => !KINDS.includes(key))) {
    const nearest = nearestWord(key, KINDS);
    throw argumentError(
      place,
      nearest ? `unknown key ${quote(key)}: did you mean "${nearest}"?` : `only ${KINDS.join(', ')} are known`,
    );
  }
  const { individualTokens = [], digests = [], ram = [] } = value as Record<keyof NonDeterminism, unknown>;
  if (!Array.isArray(digests))
    throw argumentError(`${place}.digests`, `expected an array of digests, got ${typeName(digests)}`);
  return {
    individualTokens: toInput(individualTokens, `${place}.individualTokens`, SECRET),
    digests: Array.from(digests, (digest, index) => toDigest(digest, `${place}.digests[${index}]`, SECRET)),
    ram: toRam(ram, `${place}.ram`),
  };
}

function toRam(value: unknown, place: string): ReadonlyMap<Felt, Felt> {
  if (value instanceof FeltMap) return value;
  if (typeof value !== 'object' || value === null) throw argumentError(place, `expected a Map, got ${typeName(value)}`);
  const ram = new FeltMap();
  const toWord = (word: unknown, role: string): Felt => {
    const felt = checkFelt(word);
    return typeof felt === 'bigint' ? felt : toFelt(word, `${place}, ${role} of entry ${ram.size}`, SECRET);
  };
  for (const entry of Symbol.iterator in value ? (value as Iterable<unknown>) : Object.entries(value)) {
    if (!Array.isArray(entry) || entry.length !== 2)
      throw argumentError(place, `entry ${ram.size} is not [address, value]`);
    const address = toWord(entry[0], 'address');
    if (ram.has(address)) throw argumentError(place, `entry ${ram.size} repeats an earlier address`);
    ram.set(address, toWord(entry[1], 'value'));
  }
  return ram.release();
}

export function readNonDeterminism(json: JsonReader): NonDeterminism {
  const kinds = json.secretly(() =>
    json.object({
      individual_tokens: () => json.nullable(() => json.felts()),
      digests: () => json.nullable(() => json.array(() => json.digest())),
      ram: () => json.nullable(() => json.feltMap()),
    }),
  );
  return { individualTokens: kinds.individual_tokens ?? [], digests: kinds.digests ?? [], ram: kinds.ram ?? new Map() };
}

export function nonDeterminismValue(nonDeterminism: Partial<NonDeterminism> | undefined): JsonValue {
  const { individualTokens, digests, ram } = toNonDeterminism(nonDeterminism);
  return { individual_tokens: individualTokens, digests: digests.map(digestToHex), ram };
}
