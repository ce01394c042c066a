// A link as bytes: a signature, the generator's version and a count as little-endian u64, the output of the link's
// claim in as many u64, and then a proof file.
import type { Proof } from '../codec/proof.js';
import { TritonError } from '../errors.js';
import { proofFromBytes, proofToBytes } from '../formats/proof.js';
import { fileBytes, type FileLimits } from '../formats/text.js';
import { P, type Felt } from '../math/field.js';
import { GENERATOR_VERSION } from './verifier/verifier.js';

/** The letters TVM-LINK, as a little-endian word. */
const SIGNATURE = 0x4b4e_494c_2d4d_5654n;
const WORD_BYTES = 8;
const HEADER_WORDS = 3;

export interface Checkpoint {
  readonly output: readonly Felt[];
  readonly proof: Proof;
}

export function checkpointToBytes({ output, proof }: Checkpoint): Uint8Array<ArrayBuffer> {
  const words = [SIGNATURE, BigInt(GENERATOR_VERSION), BigInt(output.length), ...output];
  const proofBytes = proofToBytes(proof);
  const bytes = new Uint8Array(WORD_BYTES * words.length + proofBytes.length);
  const view = new DataView(bytes.buffer);
  words.forEach((word, index) => view.setBigUint64(WORD_BYTES * index, word, true));
  bytes.set(proofBytes, WORD_BYTES * words.length);
  return bytes;
}

/** Reads the checkpoint of a chain that puts out `outputWords` words. It verifies nothing. */
export function checkpointFromBytes(
  content: Uint8Array | ArrayBuffer,
  outputWords: number,
  limits?: FileLimits,
): Checkpoint {
  const bytes = fileBytes(content, 'the bytes of a checkpoint', limits);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wordAt = (index: number): bigint => {
    if (WORD_BYTES * (index + 1) <= bytes.length) return view.getBigUint64(WORD_BYTES * index, true);
    refuse(bytes.length === 0 ? 'it is empty' : `it is cut short, at ${bytes.length} bytes`);
  };
  if (wordAt(0) !== SIGNATURE) refuse('it does not start with TVM-LINK, so it is some other file');
  if (wordAt(1) !== BigInt(GENERATOR_VERSION)) {
    refuse(`it is of version ${wordAt(1)}, and this release knows version ${GENERATOR_VERSION}`);
  }
  if (wordAt(2) !== BigInt(outputWords)) {
    refuse(`it states ${wordAt(2)} words, and a link of this chain has ${outputWords}; is it of another chain?`);
  }
  const output = Array.from({ length: outputWords }, (_, index) => wordAt(HEADER_WORDS + index));
  if (output.some((word) => word >= P)) refuse('one of its words is p or more');
  if (output[0] < 1n || output[0] > Number.MAX_SAFE_INTEGER) refuse(`it states ${output[0]} steps`);
  try {
    return { output, proof: proofFromBytes(bytes.subarray(WORD_BYTES * (HEADER_WORDS + outputWords)), limits) };
  } catch (error) {
    if (!(error instanceof TritonError) || error.code !== 'INVALID_FORMAT') throw error;
    refuse(`in its proof, ${error.message}`);
  }
}

function refuse(explanation: string): never {
  throw new TritonError('INVALID_FORMAT', `cannot read the checkpoint: ${explanation}`);
}
