import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TritonError } from '../../src/errors.js';
import { claimFromJson, claimToJson } from '../../src/formats/claim.js';
import { parseInput } from '../../src/formats/input.js';
import { jobFromJson, jobToJson } from '../../src/formats/job.js';
import { nonDeterminismFromJson, nonDeterminismToJson } from '../../src/formats/non-determinism.js';
import { programFromJson, programToJson } from '../../src/formats/program.js';
import { proofFromBytes, proofToBytes } from '../../src/formats/proof.js';
import { stateFromJson } from '../../src/formats/vm-state.js';
import * as arbitrary from './arbitraries.js';

const RUNS = { seed: 9, numRuns: 250 };

const insertion = fc.oneof(
  fc.uint8Array({ maxLength: 2 }),
  fc.constantFrom(...'[]{}",:\\-.e0x \n', 'null', '9'.repeat(30)).map((text) => Buffer.from(text)),
);
const edits = fc.array(fc.record({ at: fc.nat(), remove: fc.nat(3), insertion }), { minLength: 1, maxLength: 3 });

function damaged(files: fc.Arbitrary<string | Uint8Array>) {
  return fc.tuple(files, edits).map(([file, changes]) =>
    changes.reduce((bytes, { at, remove, insertion }) => {
      const start = at % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, start), insertion, bytes.subarray(start + remove)]);
    }, Buffer.from(file)),
  );
}

/** Gives the value, or the one kind of error that a decoder may throw. */
function attempt<T>(read: () => T) {
  try {
    return read();
  } catch (error) {
    expect(error).toBeInstanceOf(TritonError);
    expect(['INVALID_FORMAT', 'LIMIT_EXCEEDED']).toContain((error as TritonError).code);
    expect((error as TritonError).message).not.toMatch(/\p{Cc}/u);
    return error as TritonError;
  }
}

const proofFiles = arbitrary.felts.map((words) => proofToBytes({ words: BigUint64Array.from(words) }));

const FORMATS = [
  { name: 'claim', files: arbitrary.claim.map(claimToJson), read: claimFromJson, write: claimToJson },
  { name: 'proof', files: proofFiles, read: proofFromBytes, write: proofToBytes },
  { name: 'job', files: arbitrary.job.map(jobToJson), read: jobFromJson, write: jobToJson },
  { name: 'program', files: arbitrary.source.map(programToJson), read: programFromJson, write: programToJson },
  {
    name: 'secret',
    files: arbitrary.nonDeterminism.map(nonDeterminismToJson),
    read: nonDeterminismFromJson,
    write: nonDeterminismToJson,
  },
  { name: 'input', files: arbitrary.felts.map(String), read: parseInput, write: String },
] as {
  name: string;
  files: fc.Arbitrary<string | Uint8Array>;
  read(file: unknown): unknown;
  write(value: unknown): unknown;
}[];

describe.each(FORMATS)('$name', ({ files, read, write }) => {
  test('a file is written again as it was read', () => {
    fc.assert(
      fc.property(files, (file) => void expect(write(read(file))).toEqual(file)),
      RUNS,
    );
  });

  test('a damaged file is refused, or holds a value that can be written and read back', () => {
    const check = (bytes: Uint8Array) => {
      const value = attempt(() => read(bytes));
      if (!(value instanceof TritonError)) expect(write(read(write(value)))).toEqual(write(value));
    };
    fc.assert(
      fc.property(
        fc.oneof(
          { arbitrary: damaged(files), weight: 5 },
          fc.uint8Array(),
          fc.json().map((json) => Buffer.from(json)),
        ),
        check,
      ),
      RUNS,
    );
  });
});

test('no damage makes a message show secret input', () => {
  const secrets = '["7171717171", 7171717171]';
  const [digests, ram] = [`["${'71'.repeat(40)}"]`, '{"7171717171":7171717171}'];
  const nonDeterminism = `{"individual_tokens":${secrets},"digests":${digests},"ram":${ram}}`;
  const program = '{"instructions":["Halt"]}';
  const files = [
    [nonDeterminismFromJson, nonDeterminism],
    [jobFromJson, `{"program":${program},"non_determinism":${nonDeterminism}}`],
    [stateFromJson, `{"program":${program},"secret_individual_tokens":${secrets},"op_stack":${secrets},"ram":${ram}}`],
  ] as const;
  for (const [read, file] of files) {
    const check = (bytes: Uint8Array) => {
      const error = attempt<unknown>(() => read(bytes));
      if (error instanceof TritonError) expect(error.message + JSON.stringify(error.details)).not.toContain('7171');
    };
    fc.assert(fc.property(damaged(fc.constant(file)), check), { ...RUNS, numRuns: 1000 });
  }
});
