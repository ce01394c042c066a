import { TritonError } from '../errors.js';
import { resolveLimits } from '../limits.js';
import { JsonReader } from './json-reader.js';
import { surveyLists } from './json-survey.js';
import { decodeText, fileBytes, type FileContent, type FileLimits } from './text.js';

export type FileKind = 'claim' | 'proof' | 'job' | 'program' | 'state' | 'non-determinism';

const NAMES: Record<FileKind, string> = {
  claim: 'a claim',
  proof: 'a proof',
  job: 'a prover job',
  program: 'a program',
  state: 'a saved VM state',
  'non-determinism': 'non-determinism',
};

const TELLING_KEYS = new Map<string, FileKind>([
  ['program_digest', 'claim'],
  ['claim', 'job'],
  ['non_determinism', 'job'],
  ['instructions', 'program'],
  ['secret_individual_tokens', 'state'],
  ['op_stack', 'state'],
  ['individual_tokens', 'non-determinism'],
  ['digests', 'non-determinism'],
]);

/** What a file is meant to be, whether or not it is well formed. Undefined for assembly, input and all else. */
export function fileKind(content: FileContent, limits?: FileLimits): FileKind | undefined {
  if (typeof content !== 'string' && startsLikeProof(fileBytes(content, 'a string or bytes', limits))) return 'proof';
  let kind: FileKind | undefined;
  try {
    const json = new JsonReader(decodeText(content, limits), resolveLimits(limits));
    json.entries((key) => {
      kind = TELLING_KEYS.get(key);
      if (kind) json.fail('the rest need not be read');
      json.skip();
    });
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
  }
  return kind;
}

/** A proof starts with its length as a u64, of which the upper half is zero. No text has four zero bytes there. */
export function startsLikeProof(bytes: Uint8Array): boolean {
  return bytes.length >= 16 && bytes.subarray(4, 8).every((byte) => byte === 0) && bytes.subarray(0, 4).some(Boolean);
}

/** Runs a reader. Where it refuses a file that is of another kind altogether, says that instead. */
export function readAs<T>(kind: FileKind, content: FileContent, limits: FileLimits | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TritonError) || error.code !== 'INVALID_FORMAT') throw error;
    const found = fileKind(content, limits);
    if (found === undefined || found === kind || error.details.path !== undefined) throw error;
    const swapped = [kind, found].sort().join() === 'claim,proof' ? ': are the claim and the proof swapped?' : '';
    throw new TritonError('INVALID_FORMAT', `expected ${NAMES[kind]}, but this is ${NAMES[found]}${swapped}`, {
      expected: kind,
      found,
    });
  }
}

/** Reads a whole JSON file of one kind. */
export function readJsonFile<T>(
  kind: FileKind,
  content: FileContent,
  limits: FileLimits | undefined,
  read: (json: JsonReader) => T,
): T {
  return readAs(kind, content, limits, () => {
    const [text, resolved] = [decodeText(content, limits), resolveLimits(limits)];
    surveyLists(text, resolved);
    const json = new JsonReader(text, resolved);
    if (json.peek() === '') throw new TritonError('INVALID_FORMAT', `expected ${NAMES[kind]}, but the file is empty`);
    const value = read(json);
    json.secretly(() => json.end());
    return value;
  });
}
