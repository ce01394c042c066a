import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { TritonError } from '../errors.js';
import { checkFileSize, type FileLimits } from '../formats/text.js';
import { printable } from '../quote.js';
import { fileFailure, usageFailure } from './failure.js';
import type { NamedPaths } from './output-files.js';

const CHUNK_BYTES = 1 << 16;
const LARGEST_READ_BYTES = 1 << 30;

/** Standard input can be read once only: a second file would silently be empty. */
export function checkStandardInput(paths: NamedPaths): void {
  const [first, second] = Object.keys(paths).filter((flag) => isStandardInput(paths[flag]));
  if (second) throw usageFailure(`--${first} and --${second} cannot both be standard input`);
}

function isStandardInput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdin';
}

/** Reads and decodes a file, a pipe or, for `-`, standard input. Every message starts with its name. */
export async function readInput<T>(
  path: string,
  limits: FileLimits,
  decode: (bytes: Uint8Array, limits: FileLimits) => T,
): Promise<T> {
  const name = isStandardInput(path) ? 'standard input' : path;
  let bytes: Uint8Array;
  try {
    bytes = await collect(isStandardInput(path) ? process.stdin : chunksOf(path, limits), limits);
  } catch (error) {
    throw error instanceof TritonError ? named(name, error) : fileFailure('read', name, error);
  }
  return within(name, () => decode(bytes, limits));
}

/** Puts the name of a file or a flag before the message of an error that `decode` throws. */
export function within<T>(name: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof TritonError ? named(name, error) : error;
  }
}

function named(name: string, error: TritonError): TritonError {
  return new TritonError(error.code, `${printable(name)}: ${error.message}`, error.details);
}

/** Counts as it goes, since a pipe or a device does not tell its size and may never end. */
async function collect(
  source: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  limits: FileLimits,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source) {
    length += chunk.length;
    checkFileSize(length, limits);
    chunks.push(chunk);
  }
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks, length);
}

function* chunksOf(path: string, limits: FileLimits): Generator<Uint8Array> {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    checkFileSize(size, limits);
    // A regular file comes in one piece, and is not copied.
    const whole = Buffer.allocUnsafeSlow(Math.min(size, LARGEST_READ_BYTES));
    if (size > 0) yield whole.subarray(0, readSync(descriptor, whole));
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let length; (length = readSync(descriptor, buffer)) > 0;) yield Buffer.from(buffer.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
}
