// Seeded inputs for the assembler and every reader: valid files after a few edits, or with one part blown up.
import { readFileSync } from 'node:fs';
import { parseByteSize } from '../../src/formats/byte-size.js';
import { claimFromJson } from '../../src/formats/claim.js';
import { fileKind } from '../../src/formats/file-kind.js';
import { digestFromHex } from '../../src/formats/hex.js';
import { parseInput } from '../../src/formats/input.js';
import { jobFromJson } from '../../src/formats/job.js';
import { nonDeterminismFromJson } from '../../src/formats/non-determinism.js';
import { programFromJson, programToJson } from '../../src/formats/program.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { decodeText } from '../../src/formats/text.js';
import { stateFromJson } from '../../src/formats/vm-state.js';
import { assemble } from '../../src/isa/assembler.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { run } from '../../src/vm/run.js';
import { fixturePath, readClaim, WEAK } from '../stark/support/fixtures.js';
import { seededRandom, type Random } from '../support/seeded-random.js';

const SOURCE = `push -12 hint größe: *Map<K, Vec<u8>> = stack[0..2] // note
divine 1 read_mem 2 break call f_1 /* € */ assert error_id 7 halt
f_1: dup 15 addi +007 return
`;
const DIGEST = `"${'0f'.repeat(40)}"`;
const CLAIM = `{"program_digest":${DIGEST},"version":8,"input":[1,"2"],"output":[-3]}`;
const PROGRAM = programToJson(SOURCE);
const [DIGESTS, RAM] = [`[${DIGEST},[1,2,3,4,5]]`, '{"1":45,"4294967296":1}'];
const SECRETS = `{"individual_tokens":[7,8],"digests":${DIGESTS},"ram":${RAM}}`;
const JOB = `{"claim":${CLAIM},"env_vars":{"8":[["A","b"]]},"max_log2_padded_height":null,"non_determinism":${SECRETS},"program":${PROGRAM}}`;
const STATE = `{"program":${PROGRAM},"public_input":[2],"secret_digests":${DIGESTS},"ram":${RAM},"op_stack":{"stack":[0,0]},"cycle_count":0}`;

const NO_INPUT = { publicInput: [], nonDeterminism: { individualTokens: [1n], digests: [], ram: new Map() } };
const FEW_CYCLES = { limits: { maxCycles: 1000 } };
const claim = readClaim();

const TARGETS: [name: string, specimen: string | Buffer, read: (bytes: Uint8Array) => unknown][] = [
  ['assembly', SOURCE, (bytes) => run({ ...NO_INPUT, program: assemble(decodeText(bytes)) }, FEW_CYCLES)],
  ['program', PROGRAM, (bytes) => run({ ...NO_INPUT, program: programFromJson(bytes) }, FEW_CYCLES)],
  ['job', JOB, (bytes) => run(jobFromJson(bytes), FEW_CYCLES)],
  ['state', STATE, stateFromJson],
  ['claim', CLAIM, claimFromJson],
  ['secret input', SECRETS, nonDeterminismFromJson],
  ['public input', '[1, "2",\n-3 18446744069414584320,]', parseInput],
  ['proof', readFileSync(fixturePath('weak.proof')), (bytes) => verifyProof(claim, proofFromBytes(bytes), WEAK)],
  ['kind of file', STATE, fileKind],
  ['digest', DIGEST.slice(1, -1), (bytes) => digestFromHex(decodeText(bytes))],
  ['size', '1.5 GiB', (bytes) => parseByteSize(decodeText(bytes))],
];

// prettier-ignore
const FRAGMENTS = [
  ...'[]{}<>",:\\/*-+._e019x \n\r\0é€𝔞\u00a0\u2028\ufeff\u001b', 'null', 'true', '\\u0000', '\\ud800', '/**/', '//', 'A<', 'hint ', 'break ',
  'call ', '18446744069414584321', '4294967296', '__proto__',
].map((text) => Buffer.from(text));

export interface FuzzCase {
  readonly target: string;
  readonly bytes: Uint8Array;
  read(bytes: Uint8Array): unknown;
}

/** With `size`, one part of the file is repeated until it has that many bytes. */
export function fuzzCase(seed: number, index: number, size?: number): FuzzCase {
  const random = seededRandom(seed, index);
  const [target, specimen, read] = TARGETS[index % TARGETS.length];
  let bytes: Buffer = Buffer.from(specimen);
  for (let edits = size ? random.below(2) : 1 + random.below(3); edits > 0; edits--) bytes = edited(bytes, random);
  if (size) bytes = inflated(bytes, size, random);
  else if (random.below(20) === 0) bytes = Buffer.from(String(bytes), 'utf16le');
  return { target, bytes, read };
}

function piece(bytes: Buffer, random: Random): Buffer {
  const at = random.below(bytes.length);
  return random.pick([
    random.pick(FRAGMENTS),
    random.pick(FRAGMENTS),
    Buffer.of(random.below(256)),
    bytes.subarray(at, at + random.below(40)),
  ]);
}

function edited(bytes: Buffer, random: Random): Buffer {
  const at = random.below(bytes.length + 1);
  const insertion = piece(bytes, random);
  const removed = random.pick([0, 1, insertion.length, insertion.length, random.below(40)]);
  return Buffer.concat([bytes.subarray(0, at), insertion, bytes.subarray(at + removed)]);
}

/** Repeats a character, a fragment, or all from one separator to a later one, which makes long lists. */
function inflated(bytes: Buffer, size: number, random: Random): Buffer {
  const separator = random.pick([',', ' ']);
  const listStart = bytes.indexOf(separator, random.below(bytes.length));
  const listEnd = bytes.indexOf(separator, listStart + 1 + random.pick([0, 0, random.below(80)]));
  const isList = listStart >= 0 && listEnd >= 0 && random.below(2) === 0;
  const at = isList ? listStart : random.below(bytes.length);
  const unit = isList ? bytes.subarray(at, listEnd) : random.pick([bytes.subarray(at, at + 1), random.pick(FRAGMENTS)]);
  const filling = unit.length * Math.max(0, Math.floor((size - bytes.length) / (unit.length || 1)));
  const large = Buffer.allocUnsafe(bytes.length + filling);
  bytes.copy(large, 0, 0, at);
  if (filling > 0) large.fill(unit, at, at + filling);
  bytes.copy(large, at + filling, at);
  return large;
}
