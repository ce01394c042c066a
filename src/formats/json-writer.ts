/** What `writeJson` takes. A bigint becomes a bare number; a map becomes an object. */
export type JsonValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | readonly JsonValue[]
  | ReadonlyMap<bigint | number, JsonValue>
  | { readonly [key: string]: JsonValue };

/**
 * Compact JSON, as `serde_json` writes it. Objects keep the order of their keys unless `sortKeys` is set. The keys of
 * a map are always sorted, as text: the crate writes them in no fixed order.
 */
export function writeJson(value: JsonValue, sortKeys = false): string {
  if (typeof value === 'bigint') return value.toString();
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((element: JsonValue) => writeJson(element, sortKeys)).join(',')}]`;
  const isMap = Symbol.iterator in value;
  const entries: [string, JsonValue][] = isMap
    ? Array.from(value as ReadonlyMap<bigint, JsonValue>, ([key, member]) => [String(key), member])
    : Object.entries(value);
  if (isMap || sortKeys) entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${entries.map(([key, member]) => `${JSON.stringify(key)}:${writeJson(member, sortKeys)}`).join(',')}}`;
}
