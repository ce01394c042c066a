import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { hashPair, hashVarlen } from '../../src/hash/tip5.js';
import { programDigest } from '../../src/isa/program.js';
import { P } from '../../src/math/field.js';
import type { VmState } from '../../src/vm/crash.js';
import { measure } from '../../src/vm/measure.js';
import { run } from '../../src/vm/run.js';
import { errorOf, executionOf } from './support.js';

const A = [1n, 2n, 3n, 4n, 5n] as const;
const B = [6n, 7n, 8n, 9n, 10n] as const;
const SECRET = { individualTokens: [...A], digests: [B], ram: new Map([...A, ...B].map((word) => [word - 1n, word])) };

/** Runs code on a stack and gives as many words as are expected, both with the top first. */
function after(stack: readonly (bigint | number)[], code: string, words: number) {
  const pushes = stack.toReversed().map((word) => `push ${word}`);
  const source = `${pushes.join(' ')} ${code} ${'write_io 1 '.repeat(words)} halt`;
  return run(executionOf(source, [...B], SECRET)).output;
}

describe('the instructions', () => {
  it.each<[string, (bigint | number)[], (bigint | number)[]]>([
    ['pop 2', [1, 2, 3], [3]],
    ['pick 2', [1, 2, 3, 4], [3, 1, 2, 4]],
    ['place 2', [1, 2, 3, 4], [2, 3, 1, 4]],
    ['dup 1 swap 3', [1, 2, 3], [3, 1, 2, 2]],
    ['divine 2 read_io 2 divine 1', [], [3, 7, 6, 2, 1]],
    ['skiz push 5 skiz nop skiz push 6', [0, 0, 1], [6]],
    ['assert assert_vector', [1, ...A, ...A], [...A]],
    ['read_mem 2', [3], [1, 3, 4]],
    ['write_mem 2 addi -1 read_mem 2', [-1, 8, 9], [P - 2n, 8, 9]],
    ['add addi -3 mul', [-1, 2, 4], [P - 8n]],
    ['invert', [2], [(P + 1n) / 2n]],
    ['eq place 2 eq', [3, 3, 3, 4], [0, 1]],
    ['split', [-1], [0, 4294967295]],
    ['lt place 2 lt', [1, 4294967295, 2, 2], [0, 1]],
    ['and xor', [4294967295, 2147483660, 10], [2147483654]],
    ['log_2_floor swap 1 pop_count', [4294967295, 2147483655], [4, 31]],
    ['pow', [2, 96], [P - 1n]],
    ['div_mod', [4294967295, 10], [5, 429496729]],
    ['xx_add', [1, 2, 3, 4, 5, -6], [5, 7, P - 3n]],
    ['xx_mul', [0, 1, 0, 0, 0, 1], [P - 1n, 1, 0]],
    ['x_invert', [0, 1, 0], [1, 0, P - 1n]],
    ['xb_mul', [2, 1, 2, 3], [2, 4, 6]],
    ['xb_dot_step', [1, 3, 100, 200, 300], [2, 6, 108, 210, 312]],
    ['xx_dot_step', [0, 9, 1, 1, 1], [3, 12, 11, 21, 31]],
    ['sponge_init sponge_absorb_mem', [2, 0, 0, 0, 0], [12, 3, 4, 5, 6]],
  ])('%s', (code, before, expected) => {
    expect(after(before, code, expected.length)).toEqual(expected.map(BigInt));
  });

  it('hash as Tip5 does', () => {
    expect(after([...A, ...B], 'hash', 5)).toEqual(hashPair(A, B));
    expect(after([...A, 6], 'merkle_step', 6)).toEqual([...hashPair(A, B), 3n]);
    expect(after([...A, 7, 0, 5], 'merkle_step_mem', 8)).toEqual([...hashPair(B, A), 3n, 0n, 10n]);
    const padding = [1, ...Array(9).fill(0)];
    const sponge = 'sponge_init sponge_absorb_mem pop 5 sponge_absorb sponge_squeeze';
    expect(after([0, 0, 0, 0, 0, ...padding], sponge, 5)).toEqual(hashVarlen(new BigUint64Array([...A, ...B])));
  });

  it('call, repeat and return', () => {
    const source = `push 3 push 0 push 0 dup 0 dup 0 dup 0 dup 0 call count call twice halt
      count: pick 5 addi 1 dup 0 write_io 1 place 5 recurse_or_return
      twice: dup 0 write_io 1 dup 0 skiz return addi 9 recurse`;
    expect(run(executionOf(source))).toEqual({ output: [1n, 2n, 3n, 0n, 9n], cycles: 8 + 3 * 6 + 1 + 6 + 5 + 1 });
  });

  it('may leave public input unread, which measuring reports', () => {
    expect(measure(executionOf('read_io 2 read_io 1 halt', [...A])).inputRead).toBe(3);
  });

  it('start with the digest of the program in the deepest registers', () => {
    const execution = executionOf('dup 15 dup 15 dup 15 dup 15 dup 15 write_io 5 halt');
    expect(run(execution).output).toEqual(programDigest(execution.program));
  });
});

describe('a crash', () => {
  const TOKEN = 987654321987654321n;
  const secret = { individualTokens: [TOKEN], ram: new Map([[TOKEN, TOKEN]]) };

  it.each([
    ['assert error_id 42', 'AssertionFailed', 'assert', 42n],
    ['dup 0 dup 0 dup 0 push 1 assert_vector error_id -1', 'VectorAssertionFailed', 'assert_vector', -1n],
    ['assert', 'AssertionFailed', 'assert', undefined],
    ['pop 1 assert error_id 3', 'TooShallow', 'assert', undefined],
    ['read_mem 1 lt', 'FailedU32Conversion', 'lt', undefined],
    ['place 5 merkle_step_mem', 'FailedU32Conversion', 'merkle_step_mem', undefined],
    ['push 0 invert', 'InverseOfZero', 'invert', undefined],
    ['place 3 x_invert', 'InverseOfZero', 'x_invert', undefined],
    ['push 0 push 1 div_mod', 'DivisionByZero', 'div_mod', undefined],
    ['push 0 log_2_floor', 'LogarithmOfZero', 'log_2_floor', undefined],
    ['return', 'JumpStackIsEmpty', 'return', undefined],
    ['recurse_or_return', 'JumpStackIsEmpty', 'recurse_or_return', undefined],
    ['sponge_absorb_mem', 'SpongeNotInitialized', 'sponge_absorb_mem', undefined],
    ['read_io 1', 'EmptyPublicInput', 'read_io 1', undefined],
    ['divine 1', 'EmptySecretInput', 'divine 1', undefined],
    ['merkle_step', 'EmptySecretDigestInput', 'merkle_step', undefined],
    ['push 0 skiz', 'InstructionPointerOverflow', 'skiz', undefined],
    ['nop', 'InstructionPointerOverflow', undefined, undefined],
  ])('of `%s` names its cause, and shows no secret', (code, cause, instruction, errorId) => {
    for (const execute of [run, measure]) {
      const error = errorOf(() => execute(executionOf(`divine 1 ${code}`, [], secret)));
      expect([error.code, error.details.cause]).toEqual(['VM_CRASH', cause]);
      expect([error.details.instruction, error.details.errorId]).toEqual([instruction, errorId]);
      expect(inspect(error, { depth: null })).not.toContain('98765432');
    }
  });

  it('says where it happened, and gives the state only on request', () => {
    const execution = executionOf('call f\nf: divine 1\nassert error_id 7', [], secret);
    const plain = errorOf(() => run(execution));
    expect(plain.details).toEqual({
      cause: 'AssertionFailed',
      instruction: 'assert',
      cycle: 2,
      address: 4,
      line: 3,
      errorId: 7n,
    });
    expect(plain.message).toMatch(/cycle 2.*`assert`.*line 3.*assertion failed.*error id 7/);
    const state = errorOf(() => run(execution, { exposeState: true })).details.state as VmState;
    expect(state).toMatchObject({ callStack: ['f'], ram: secret.ram, output: [] });
    expect([state.stack[0], state.stack.length]).toEqual([TOKEN, 17]);
  });

  it.each([1n, 3n, 2n ** 32n, P - 1n])('follows a call to %s, where no instruction starts', (destination) => {
    const execution = executionOf('call f f: halt');
    execution.program.words[1] = destination;
    expect(errorOf(() => run(execution)).details).toMatchObject({ cause: 'InstructionPointerOverflow', cycle: 1 });
  });

  it('leaves the secret input as it was', () => {
    const execution = executionOf('push 5 divine 1 write_mem 1', [], secret);
    errorOf(() => run(execution));
    expect(execution.nonDeterminism).toMatchObject({ individualTokens: [TOKEN], ram: new Map([[TOKEN, TOKEN]]) });
  });
});
