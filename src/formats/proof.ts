import { invalidArgument } from '../arguments.js';
import type { Proof } from '../codec/proof.js';
import { TritonError } from '../errors.js';
import { P } from '../math/field.js';
import { typeName } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import { readAs } from './file-kind.js';
import { fileBytes, type FileLimits } from './text.js';

const WORD_BYTES = 8;

/**
 * Reads a `triton.proof` file: bincode, which is the number of words and then the words, all little-endian u64.
 * Stricter than the crate, which reduces a word of p or more and ignores bytes after the last word.
 */
export function proofFromBytes(content: Uint8Array | ArrayBuffer, limits?: FileLimits): Proof {
  const bytes = fileBytes(content, 'the bytes of a proof file', limits);
  return readAs('proof', bytes, limits, () => {
    if (bytes.length < WORD_BYTES) {
      refuse(`expected a proof, but the file ${bytes.length ? `has only ${bytes.length} bytes` : 'is empty'}`, 0);
    }
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const announced = view.getBigUint64(0, true);
    const expectedBytes = BigInt(WORD_BYTES) * (announced + 1n);
    if (expectedBytes !== BigInt(bytes.length)) {
      const cause = expectedBytes > bytes.length ? 'it is cut short, or is not a proof' : 'bytes follow the last word';
      const sizes = `announces ${announced} words, or ${expectedBytes} bytes, but the file has ${bytes.length}`;
      refuse(`the length at byte 0 ${sizes}: ${cause}`, 0);
    }
    const words = new BigUint64Array(Number(announced));
    for (let index = 0, offset = WORD_BYTES; index < words.length; index++, offset += WORD_BYTES) {
      words[index] = view.getBigUint64(offset, true);
      if (words[index] >= P) refuse(`word ${index}, at byte ${offset}, is p or more: it is no field element`, offset);
    }
    return { words };
  });
}

/** The bytes of a `triton.proof` file, as the crate writes them. */
export function proofToBytes(proof: Proof): Uint8Array<ArrayBuffer> {
  checkProofType(proof);
  const { words } = proof;
  const view = new DataView(new ArrayBuffer(WORD_BYTES * (words.length + 1)));
  view.setBigUint64(0, BigInt(words.length), true);
  for (let index = 0; index < words.length; index++) view.setBigUint64(WORD_BYTES * (index + 1), words[index], true);
  return new Uint8Array(view.buffer);
}

/** Checks a user's argument. Its words are the verifier's to judge. */
export function checkProofType(proof: Proof): void {
  if (isBuiltIn(proof?.words, 'BigUint64Array')) return;
  const hint = isBuiltIn(proof, 'Uint8Array') ? ': read the bytes of a file with proofFromBytes' : '';
  throw invalidArgument('proof', '{ words: BigUint64Array }', `${typeName(proof)}${hint}`);
}

function refuse(message: string, offset: number): never {
  throw new TritonError('INVALID_FORMAT', message, { offset });
}
