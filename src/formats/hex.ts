import { argumentError } from '../arguments.js';
import { DIGEST_WORDS, digestAt, type Digest } from '../hash/digest.js';
import { P } from '../math/field.js';
import { typeName } from '../quote.js';
import { toFelts, type Checked, type Secrecy } from './felt.js';

const HEX_DIGITS = '0123456789abcdef';

/** Exactly `length` bytes from hexadecimal text in either case. The message never shows the text. */
export function bytesFromHex(hex: unknown, length: number, place: string): Uint8Array {
  return accept(checkHex(hex, length), place);
}

export function bytesToHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += HEX_DIGITS[byte >> 4] + HEX_DIGITS[byte & 15];
  return hex;
}

/** A digest as the crate writes it: five little-endian words in 80 hexadecimal digits. */
export function digestFromHex(hex: string, place = 'digest'): Digest {
  return accept(checkHexDigest(hex), place);
}

export function digestToHex(digest: Digest): string {
  const view = new DataView(new ArrayBuffer(8 * DIGEST_WORDS));
  toDigest(digest, 'digest').forEach((word, index) => view.setBigUint64(8 * index, word, true));
  return bytesToHex(new Uint8Array(view.buffer));
}

/** A user's digest, given in hexadecimal or as five field elements. */
export function toDigest(value: unknown, place: string, secrecy?: Secrecy): Digest {
  if (typeof value === 'string') return digestFromHex(value, place);
  return accept(checkDigestWords(toFelts(value, place, secrecy)), place);
}

export function checkDigestWords(words: readonly bigint[], length = words.length): Checked<Digest> {
  if (length === DIGEST_WORDS) return digestAt(words, 0);
  return { problem: `expected a digest of ${DIGEST_WORDS} field elements, got ${length}` };
}

export function checkHexDigest(hex: unknown): Checked<Digest> {
  const bytes = checkHex(hex, 8 * DIGEST_WORDS);
  if ('problem' in bytes) return bytes;
  const view = new DataView(bytes.buffer);
  const words = Array.from({ length: DIGEST_WORDS }, (_, index) => view.getBigUint64(8 * index, true));
  const tooLarge = words.findIndex((word) => word >= P);
  return tooLarge < 0 ? digestAt(words, 0) : { problem: `word ${tooLarge} of the digest is p or more` };
}

function checkHex(hex: unknown, length: number): Checked<Uint8Array> {
  const expected = `expected ${2 * length} hexadecimal digits`;
  if (typeof hex !== 'string') return { problem: `${expected}, got ${typeName(hex)}` };
  const stray = hex.search(/[^\da-f]/i);
  if (stray >= 0) return { problem: `${expected}, but character ${stray + 1} is not one` };
  if (hex.length !== 2 * length) return { problem: `${expected}, got ${hex.length}` };
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length; index++) bytes[index] = parseInt(hex.slice(2 * index, 2 * index + 2), 16);
  return bytes;
}

function accept<T extends object>(checked: Checked<T>, place: string): T {
  if ('problem' in checked) throw argumentError(place, checked.problem);
  return checked;
}
