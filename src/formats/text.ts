import { invalidArgument } from '../arguments.js';
import { TritonError } from '../errors.js';
import { limitExceeded, resolveLimits, type Limits } from '../limits.js';
import { typeName } from '../quote.js';
import { isBuiltIn, requireGlobals } from '../realm.js';

/** What a file holds, as text or as its bytes. */
export type FileContent = string | Uint8Array | ArrayBuffer;

export type FileLimits = Partial<
  Pick<Limits, 'maxFileBytes' | 'maxJsonDepth' | 'maxVmWords' | 'maxProgramWords' | 'maxProgramAnnotations'>
>;

const LARGE_FILE_BYTES = 2 ** 25;

/** The greatest length of a string in V8. */
const LONGEST_TEXT = 2 ** 29 - 24;

/** Refuses a file by its size alone, so that a caller can do so before reading it. */
export function checkFileSize(bytes: number, overrides?: FileLimits): void {
  const limits = resolveLimits(overrides);
  if (bytes > limits.maxFileBytes) throw limitExceeded(limits, 'maxFileBytes', 'the file is too large');
}

/** A list takes many times more memory than its text, so the size of the file is no bound on it. */
export function checkListLength(length: number, limits: Limits): void {
  if (length > limits.maxVmWords) throw limitExceeded(limits, 'maxVmWords', 'a list in the file is too long');
}

/** The bytes of a file that the caller passed as a buffer or as a view of one, checked for size. */
export function fileBytes(content: unknown, expected: string, limits?: FileLimits): Uint8Array {
  let bytes: Uint8Array;
  if (ArrayBuffer.isView(content)) bytes = new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  else if (isBuiltIn(content, 'ArrayBuffer')) bytes = new Uint8Array(content);
  else throw invalidArgument('content', expected, typeName(content));
  checkFileSize(bytes.length, limits);
  return bytes;
}

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark. */
export function decodeText(content: FileContent, limits?: FileLimits): string {
  if (typeof content === 'string') {
    checkFileSize(content.length, limits);
    return withoutMark(content);
  }
  const bytes = fileBytes(content, 'a string or the bytes of a text file', limits);
  requireGlobals('TextDecoder');
  const encoding = encodingOf(bytes);
  if (bytes.length > LONGEST_TEXT * (encoding === 'UTF-8' ? 1 : 2)) {
    throw new TritonError('LIMIT_EXCEEDED', 'the file is too large: no text of 512 Mi characters can be read');
  }
  try {
    return withoutMark(decode(bytes, encoding));
  } catch (error) {
    if ((error as Error).name !== 'TypeError') throw error;
    const text = decode(bytes, encoding, false);
    throw formatError(text, text.indexOf('\ufffd'), `not valid ${encoding}: save the file as UTF-8 text`);
  }
}

/** Node keeps the result of a streaming decoder outside the heap, which a large file with one wide character would fill. */
function decode(bytes: Uint8Array, encoding: string, fatal = true): string {
  const decoder = new TextDecoder(encoding, { fatal });
  return bytes.length < LARGE_FILE_BYTES
    ? decoder.decode(bytes)
    : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function withoutMark(text: string): string {
  return text.replace(/^\ufeff+/, '');
}

/** Every format starts with an ASCII character, whose zero byte gives UTF-16 away where it has no mark. */
function encodingOf(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((third === 0 && fourth === 0) || (first === 0 && second === 0)) {
    throw new TritonError('INVALID_FORMAT', 'expected text in UTF-8 or UTF-16, got binary data or UTF-32');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'UTF-16BE';
  return 'UTF-8';
}

/** An error at `offset` in `text`. Lines and columns count from 1; `path` leads to the value within JSON. */
export function formatError(text: string, offset: number, cause: string, path?: string): TritonError {
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < offset; at++) {
    if (text.charCodeAt(at) !== 10) continue;
    line++;
    lineStart = at + 1;
  }
  const column = offset - lineStart + 1;
  const message = `line ${line}, column ${column}${path ? `, ${path}` : ''}: ${cause}`;
  return new TritonError('INVALID_FORMAT', message, path ? { line, column, path } : { line, column });
}
