import { describe, expect, test } from 'vitest';
import { claimFromJson } from '../../src/formats/claim.js';
import { parseInput } from '../../src/formats/input.js';
import { jobFromJson } from '../../src/formats/job.js';
import { nonDeterminismFromJson, toNonDeterminism } from '../../src/formats/non-determinism.js';
import { programFromJson, programToJson } from '../../src/formats/program.js';
import { decodeText } from '../../src/formats/text.js';
import { assemble } from '../../src/isa/assembler.js';
import { resolveLimits } from '../../src/limits.js';
import { run } from '../../src/vm/run.js';
import { sandbox } from '../cli/sandbox.js';
import { errorOf, executionOf } from '../vm/support.js';

describe.each([
  ['assembly', (source, limits) => assemble(source, limits)],
  ['JSON', (source, limits) => programFromJson(programToJson(source), limits)],
])("a program's limits, in %s", (_, read) => {
  test.each([
    ['maxProgramWords', 'push 1 halt', 3],
    ['maxProgramAnnotations', 'a: call a call a b: halt', 2],
    ['maxProgramAnnotations', 'break push 1 break halt', 2],
    ['maxProgramAnnotations', 'hint a = stack[0] hint b: T = stack[1] halt', 2],
    ['maxProgramAnnotations', 'a: break assert error_id 1 hint a = stack[0] halt', 4],
  ])('%s is met exactly by `%s`', (limit, source, size) => {
    expect(read(source, { [limit]: size }).words).toEqual(assemble(source).words);
    expect(errorOf(() => read(source, { [limit]: size - 1 }))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      details: { limit },
    });
  });
});

test("a hint's type parameters count, maxVmWords does not bound assembly, and `map` can call `assemble`", () => {
  expect(errorOf(() => assemble('hint a: A<B, C<D>> = stack[0]', { maxProgramAnnotations: 3 })).code).toBe(
    'LIMIT_EXCEEDED',
  );
  expect(sandbox({ p: `${'nop '.repeat(100)}halt` }).run('run --program p --max-vm-words 20').status).toBe(0);
  expect(['halt', 'nop halt'].map(assemble).map(({ words }) => words.length)).toEqual([1, 2]);
});

test('a list that is too long is refused before anything is built', () => {
  // Building would stop at the bad value first.
  const limits = { maxVmWords: 4 };
  for (const read of [
    () => nonDeterminismFromJson('{"digests":[0],"ram":{"1":1,"2":1,"3":1,"4":1,"5":1}}', limits),
    () => parseInput('x 2 3 4 5', limits),
  ]) {
    expect(errorOf(read).details).toEqual({ limit: 'maxVmWords', value: 4 });
  }
  expect(parseInput('[1, 2, 3, 4,]', limits)).toHaveLength(4);
  const commas = '{"instructions":["Halt"],"address_to_label":{"0":",,\\",,,[,,,,,"}}';
  expect(programFromJson(commas, limits).labels.get(0)).toBe(',,",,,[,,,,,');
});

test.each([
  ['--program', () => `/*€*/${'nop\n'.repeat(2 ** 23 + 1)}`, 'max-program-words'],
  ['--program', () => 'hint a: T = stack[0] nop\n'.repeat(2 ** 20 + 1), 'max-program-annotations'],
  ['--program halt --non-determinism', () => `{"digests":[${'[0,0,0,0,0],'.repeat(2 ** 23)}0]}`, 'max-vm-words'],
  ['--program halt --input-file', () => '1,'.repeat(2 ** 24), 'max-vm-words'],
])('run %s refuses a file past the defaults on a heap of 512 MiB', (flags, content, flag) => {
  const box = sandbox({ halt: 'halt', large: content() });
  const refused = box.run(`run ${flags} large`, '', { NODE_OPTIONS: '--max-old-space-size=512' });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining(`use --${flag}`) });
});

test("a job's variables and a digest's words are bounded", () => {
  const job = `{"env_vars":{"8":[${'["a","b"],'.repeat(2 ** 16)}["a","b"]]}}`;
  expect(errorOf(() => jobFromJson(job)).message).toContain('up to 65536 variables');
  expect(errorOf(() => nonDeterminismFromJson(`{"digests":[[${'1,'.repeat(99)}1]]}`)).message).toContain('got 100');
});

describe('long tokens', () => {
  const LONG = 9_000_000;

  test.each([
    ['spaces', () => `${' '.repeat(LONG)}halt`],
    ['wide spaces', () => `${'\u2003'.repeat(LONG)}halt`],
    ['a label', () => `${'é'.repeat(LONG)}: halt`],
    ['a label outside the basic plane', () => `${'𝔞'.repeat(LONG)}: halt`],
    ['a hint', () => `hint ${'a'.repeat(LONG)}: ${'T'.repeat(LONG)} = stack[${'0'.repeat(LONG)}] halt`],
    ['comments', () => `${'/**/'.repeat(LONG / 4)}//${'€'.repeat(LONG)}\nhalt`],
  ])('assemble: %s', (_, source) => {
    expect(assemble(`/*€*/${source()}`).words).toEqual(BigUint64Array.of(0n));
  });

  test('a large file is decoded whole, or refused at its bad byte', () => {
    const bytes = Buffer.from(`\ufeff€${' '.repeat(2 ** 25)}€`);
    expect(decodeText(bytes).length).toBe(2 ** 25 + 2);
    expect(errorOf(() => decodeText(bytes.subarray(0, -1))).details).toEqual({ line: 1, column: 2 ** 25 + 2 });
  });

  const long = (character: string) => character.repeat(100_000);

  test.each([
    () => assemble(long('x')),
    () => assemble(`call ${long('x')}`),
    () => claimFromJson(`{"input${long('_')}":1}`),
    () => claimFromJson(`{"input":[${long('9')}]}`),
    () => programFromJson(`{"address_to_label":{"${long('0')}":1}}`),
    () => toNonDeterminism({ [`ram${long('_')}`]: 1 }),
    () => resolveLimits({ [long('x')]: 1 }),
    () => resolveLimits(long('x') as never),
    () => run(executionOf(`${long('x')}: call ${long('x')}`), { limits: { maxVmWords: 20 } }),
  ])('are not repeated in a message (%#)', (action) => {
    expect(errorOf(action).message.length).toBeLessThan(300);
  });

  test('zeros may pad a number to any length', () => {
    expect(parseInput(`${long('0')}7 -${long('0')}`)).toEqual([7n, 0n]);
  });
});

test('a call into an argument is explained as that', () => {
  const program = programFromJson('{"instructions":[{"Call":3},{"Call":3},{"Dup":"ST1"},{"Dup":"ST1"},"Halt"]}');
  expect(errorOf(() => run({ ...executionOf(''), program }))).toMatchObject({
    message: expect.stringContaining('a call leads into an argument: this word belongs to the `dup` at address 2'),
    details: { cause: 'InstructionPointerOverflow', address: 3 },
  });
  for (const source of ['nop', 'push 0 skiz', 'call end end:']) {
    expect(errorOf(() => run(executionOf(source))).message).toContain('left the program');
  }
});
