import { invalidArgument, shown } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import { typeName } from '../quote.js';
import { toFelts } from './felt.js';
import { readJsonFile } from './file-kind.js';
import { digestToHex, toDigest } from './hex.js';
import type { JsonReader } from './json-reader.js';
import { writeJson, type JsonValue } from './json-writer.js';
import type { FileContent, FileLimits } from './text.js';

/** Reads a `triton.claim` file. */
export function claimFromJson(content: FileContent, limits?: FileLimits): Claim {
  return readJsonFile('claim', content, limits, readClaim);
}

/** The text of a `triton.claim` file, as the crate writes it. */
export function claimToJson(claim: Claim): string {
  return writeJson(claimValue(claim));
}

/** A user's claim, checked, with canonical field elements. Any version passes: the verifier judges it. */
export function toClaim(value: unknown, place = 'claim'): Claim {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || 'words' in value) {
    const got = typeof value === 'object' && value !== null && 'words' in value ? 'a proof' : typeName(value);
    throw invalidArgument(place, '{ programDigest, version, input, output }', got);
  }
  const { programDigest, version, input, output } = value as Record<keyof Claim, unknown>;
  if (typeof version !== 'number' || version !== version >>> 0) {
    throw invalidArgument(`${place}.version`, 'a 32-bit unsigned integer', shown(version));
  }
  return {
    programDigest: toDigest(programDigest, `${place}.programDigest`),
    version,
    input: toFelts(input, `${place}.input`),
    output: toFelts(output, `${place}.output`),
  };
}

export function readClaim(json: JsonReader): Claim {
  const { program_digest, version, input, output } = json.object(
    {
      program_digest: () => json.digest(),
      version: () => json.count(),
      input: () => json.felts(),
      output: () => json.felts(),
    },
    ['program_digest', 'version', 'input', 'output'],
  );
  return { programDigest: program_digest, version, input, output };
}

export function claimValue(claim: Claim): JsonValue {
  const { programDigest, version, input, output } = toClaim(claim);
  return { program_digest: digestToHex(programDigest), version, input, output };
}
