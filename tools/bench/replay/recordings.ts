// Values that a recording process leaves for the replaying ones, in one file for each kind.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { shared } from './setup.js';

const LENGTH_BYTES = 4;

export function record(kind: string, value: unknown): void {
  const bytes = serialize(value);
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(bytes.length);
  appendFileSync(join(shared().setup.folder, kind), Buffer.concat([length, bytes]));
}

export function recorded<Value>(kind: string): Value[] {
  const file = readFileSync(join(shared().setup.folder, kind));
  const values: Value[] = [];
  for (let start = LENGTH_BYTES; start < file.length;) {
    const end = start + file.readUInt32LE(start - LENGTH_BYTES);
    values.push(deserialize(file.subarray(start, end)) as Value);
    start = end + LENGTH_BYTES;
  }
  return values;
}
