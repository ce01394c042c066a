import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { claimFromJson, claimToJson } from '../../src/formats/claim.js';
import { fileKind } from '../../src/formats/file-kind.js';
import { jobFromJson, jobToJson } from '../../src/formats/job.js';
import { nonDeterminismFromJson } from '../../src/formats/non-determinism.js';
import { programFromJson, programToJson } from '../../src/formats/program.js';
import { proofFromBytes, proofToBytes } from '../../src/formats/proof.js';
import { stateFromJson } from '../../src/formats/vm-state.js';
import { P } from '../../src/math/field.js';
import { refusal } from './refusal.js';

const claimFile = readFileSync(new URL('../fixtures/proofs/triton.claim', import.meta.url));
const proofFile = readFileSync(new URL('../fixtures/proofs/triton.proof', import.meta.url));
const DIGEST = 'ab'.repeat(40);
const claimWith = (rest: string) => `{"program_digest":"${DIGEST}","version":8,${rest}}`;

describe('a claim', () => {
  test('is written as it was read', () => expect(claimToJson(claimFromJson(claimFile))).toBe(claimFile.toString()));

  test('keeps every digit', () => {
    const text = claimWith('"input":[9007199254740993],"output":[18446744069414584320]');
    expect(claimFromJson(text)).toMatchObject({ input: [9007199254740993n], output: [P - 1n] });
    expect(claimToJson(claimFromJson(text))).toBe(text);
  });

  test('may be spelt in other ways', () => {
    const text = `\ufeff{\r\n "output": [-1], "input": ["7"],\r\n "version": "8", "program_\\u0064igest": "${DIGEST.toUpperCase()}"\r\n}`;
    expect(claimToJson(claimFromJson(Buffer.from(text, 'utf16le')))).toBe(
      claimWith(`"input":[7],"output":[${P - 1n}]`),
    );
  });

  test.each([
    ['"input":[],\n"output":[1, 1e5]', 'line 2, column 14, output[1]: "1e5" has an exponent'],
    [`"input":[${P}],"output":[]`, `input[0]: "${P}" is out of range`],
    ['"input":[],\n"ouptut":[]', 'line 2, column 1: unknown key "ouptut": did you mean "output"?'],
    ['"input":[],"output":[],"output":[1]', 'the key "output" is there twice'],
    ['"input":[]', 'line 1, column 1: the key "output" is missing'],
    ['"input":[1,],"output":[]', 'JSON allows no comma before "]"'],
    ['"input":[1 2],"output":[]', 'input: expected "," or "]", got a number'],
    ['"input":null,"output":[]', 'input: expected an array, got null'],
    ['"input":[],"output":[]} {', 'expected the end of the file, got an object'],
    ['"input":[], // none\n"output":[]', 'a comment'],
    ['"__proto__":{}', 'unknown key "__proto__"'],
  ])('with %j is refused', (rest, message) => {
    const error = refusal(() => claimFromJson(claimWith(rest)));
    expect(error.code).toBe('INVALID_FORMAT');
    expect(error.message).toContain(message);
  });

  test('is not nested past the limit, however high that is', () => {
    const deep = claimWith(`"input":${'['.repeat(200_000)}`);
    expect(refusal(() => claimFromJson(deep))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      details: { limit: 'maxJsonDepth' },
    });
    expect(refusal(() => claimFromJson(deep, { maxJsonDepth: 1e6 })).message).toContain('expected a field element');
  });
});

describe('a proof', () => {
  const withWord = (index: number, word: bigint) => {
    const bytes = Buffer.from(proofFile);
    bytes.writeBigUInt64LE(word, 8 * index);
    return bytes;
  };

  test('is written as it was read, from any offset in a buffer', () => {
    const unaligned = Buffer.concat([Buffer.alloc(3), proofFile]).subarray(3);
    expect(proofFile.equals(proofToBytes(proofFromBytes(unaligned)))).toBe(true);
  });

  test.each([
    ['empty', new Uint8Array(), 'the file is empty'],
    ['cut short', proofFile.subarray(0, -8), 'cut short'],
    ['too long', Buffer.concat([proofFile, Buffer.from('\n')]), 'bytes follow the last word'],
    ['of 2^32 words', withWord(0, 2n ** 32n), 'announces 4294967296 words'],
    ['of 2^53 words', withWord(0, 2n ** 53n), 'announces 9007199254740992 words'],
    ['of p − 1 words', withWord(0, P - 1n), `announces ${P - 1n} words`],
    ['with the word p', withWord(5, P), 'word 4, at byte 40, is p or more'],
  ])('that is %s is refused', (_, bytes, message) =>
    expect(refusal(() => proofFromBytes(bytes)).message).toContain(message),
  );
});

describe('non-determinism', () => {
  test('may leave out any kind', () => {
    const ram = new Map([[P - 1n, 5n]]);
    expect(nonDeterminismFromJson('{"ram":{"-1":"5"},"digests":null}')).toEqual({
      individualTokens: [],
      digests: [],
      ram,
    });
  });

  test.each([
    ['{"individual_tokens":[1,7777.5]}', 'column 25, individual_tokens[1]: the value is not an integer'],
    ['{"individual_tokens":[x7777]}', 'individual_tokens[0]: expected a field element'],
    ['{"digests":["7777"]}', 'digests[0]: expected 80 hexadecimal digits'],
    ['{"ram":{"7777":7777e7777}}', 'column 16, ram: the value has an exponent'],
    ['{"ram":{"7777":1,"07777":2}}', 'column 18, ram: this key is there twice'],
    ['{"ram":{"0x7777":1}}', 'in this key, the value is not a decimal integer'],
    ['{"ram":{},"7777":1}', 'unknown key: expected one of'],
    ['{"ram":{}} x7777', 'expected the end of the file'],
    ['{"individual_token":[7777]}', 'did you mean "individual_tokens"?'],
  ])('%s is refused without the secret', (text, place) => {
    const { message, details } = refusal(() => nonDeterminismFromJson(text));
    expect(message).toContain(place);
    expect(message + JSON.stringify(details)).not.toContain('7777');
  });
});

const PROGRAM_JSON =
  '{"instructions":[{"Call":2},{"Call":2},{"AddI":18446744069414584320},{"AddI":18446744069414584320},' +
  '"Assert",{"Dup":"ST15"},{"Dup":"ST15"},{"Pop":"N5"},{"Pop":"N5"},"Log2Floor"],"address_to_label":{"2":"f"},' +
  '"debug_information":{"breakpoints":[false,false,true,true,false,false,false,false,false,false],' +
  '"type_hints":{"5":[{"starting_index":1,"length":2,"type_name":null,"variable_name":"x"}]},' +
  '"assertion_context":{"4":{"ID":-7}}}}';

describe('a program', () => {
  test('is written with its debug information, and read back', () => {
    const source = 'call f f: break addi -1 assert error_id -7 hint x = stack[1..3] dup 15 pop 5 log_2_floor';
    expect(programToJson(source)).toBe(PROGRAM_JSON);
    expect(programToJson(programFromJson(PROGRAM_JSON))).toBe(PROGRAM_JSON);
  });

  test.each([
    ['{"Push":1},"Halt"', 'instructions[1]: expected the entry before this one again'],
    ['{"Push":1},{"Push":2}', 'instructions[1]: expected the entry before this one again'],
    ['{"Push":1}', 'must be listed twice'],
    ['{"Pop":"N0"}', 'expected "N1" to "N5", got "N0"'],
    ['{"Dup":"ST16"}', 'expected "ST0" to "ST15"'],
    ['"halt"', 'did you mean "Halt"?'],
    ['"Push"', 'Push needs an argument'],
    ['{"Halt":1}', 'Halt takes no argument'],
  ])('with %s is refused', (list, message) =>
    expect(refusal(() => programFromJson(`{"instructions":[${list}]}`)).message).toContain(message),
  );
});

const STATE_JSON =
  `{"program":${PROGRAM_JSON},"public_input":[1],"public_output":[9],"secret_individual_tokens":[2],` +
  '"secret_digests":[],"ram":{"3":4},"ram_calls":[{"clk":0,"ram_pointer":3,"ram_value":4,"is_write":true}],' +
  '"op_stack":{"stack":[0],"underflow_io_sequence":[]},"jump_stack":[[2,2]],"cycle_count":6,"instruction_pointer":4,' +
  '"sponge":null,"halting":false}';

test('a saved state gives its program and what is left of its input', () => {
  const nonDeterminism = { individualTokens: [2n], digests: [], ram: new Map([[3n, 4n]]) };
  const execution = { program: programFromJson(PROGRAM_JSON), publicInput: [1n], nonDeterminism };
  expect(stateFromJson(STATE_JSON)).toEqual({ execution, cycle: 6 });
});

describe('a file of another kind', () => {
  const jobJson = jobToJson({ program: 'halt', claim: claimFromJson(claimFile) });

  test('is recognised', () => {
    const files = [claimFile, proofFile, jobJson, PROGRAM_JSON, STATE_JSON, '{"digests":[]}', 'halt', '[1]'];
    const kinds = ['claim', 'proof', 'job', 'program', 'state', 'non-determinism', undefined, undefined];
    expect(files.map((file) => fileKind(file))).toEqual(kinds);
  });

  test.each([
    [() => claimFromJson(proofFile), 'expected a claim, but this is a proof: are the claim and the proof swapped?'],
    [() => proofFromBytes(claimFile), 'expected a proof, but this is a claim: are the claim and the proof swapped?'],
    [() => jobFromJson(STATE_JSON), 'expected a prover job, but this is a saved VM state'],
    [() => nonDeterminismFromJson(jobJson), 'expected non-determinism, but this is a prover job'],
    [() => jobFromJson(' \n'), 'expected a prover job, but the file is empty'],
  ])('is named, case %#', (read, message) => expect(refusal(read).message).toBe(message));
});
