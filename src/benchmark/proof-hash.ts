import type { Proof } from '../codec/proof.js';
import { digestToHex } from '../formats/hex.js';
import { hashVarlen } from '../hash/tip5.js';

/** By Tip5, since a page that is not served securely has no SHA-256. */
export function proofHash({ words }: Proof): string {
  return digestToHex(hashVarlen(words));
}
