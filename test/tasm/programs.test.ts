import { describe, expect, it } from 'vitest';
import * as tasm from '../../src/entries/tasm.js';
import { hashPair } from '../../src/hash/tip5.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { proveLocally } from '../support/proving.js';
import { errorOf } from '../vm/support.js';
import { runOn } from './support.js';

const { array, asm, digest, felt, inspect, link, list, snippet, struct, tuple, typedProgram, u32, u64 } = tasm;

describe('the linker', () => {
  const leaf = snippet('leaf', asm`addi 1 return`);

  it('adds each snippet once, however it is reached, and none that is not', () => {
    const twin = snippet('leaf', asm`addi 1 return`);
    const branch = snippet('branch', asm`call ${twin} call ${leaf} return`);
    expect(link(asm`call ${branch} call ${leaf} halt`).match(/^\w+:/gm)).toEqual(['branch:', 'leaf:']);
    expect(runOn([0], asm`call ${branch} call ${leaf}`).stack).toEqual([3n]);
    expect(link(asm`halt`)).toBe('halt\n');
  });

  it('shares the snippets of equal types that were described apart', () => {
    const labelsOf = (code: tasm.Code) => link(code).match(/^\w+:/gm);
    const size = () => tasm.validatedSize(list(list(u32)));
    expect(labelsOf(asm`${size()} ${size()}`)).toEqual(labelsOf(size()));
  });

  it('refuses two snippets with one label', () => {
    const other = snippet('leaf', asm`return`);
    expect(errorOf(() => link(asm`call ${leaf} call ${other}`)).message).toContain('two different snippets');
  });

  it('keeps a comment in inlined code from hiding what follows', () => {
    expect(runOn([], asm`${asm`push 1 // one`} push 2`).stack).toEqual([1n, 2n]);
  });

  it.each([['0 halt'], [1.5], [2 ** 53], [undefined], [['halt']]])('does not let %j into code', (value) => {
    expect(errorOf(() => asm`push ${value as never}`).code).toBe('INVALID_ARGUMENT');
  });

  it.each(['push', 'hint', '1st', 'a: halt b', ''])('refuses the label %j', (label) => {
    expect(errorOf(() => snippet(label, asm`return`)).code).toBe('INVALID_ARGUMENT');
  });
});

describe('moving values', () => {
  it.each([0, 1, 5, 6, 16])('keeps the order of %i words from input to stack, memory and output', (length) => {
    const type = array(felt, length);
    const words = Array.from({ length }, (_, index) => BigInt(index + 1));
    const secret = words.map((word) => 100n + word);
    const { stack, ram, output } = inspect({
      program: asm`
        ${tasm.readSecret(type)} push 50 ${tasm.writeMemory(type)} write_io 1
        push 50 ${tasm.readMemory(type)} ${tasm.writeOutput(type)}
        push 50 ${tasm.outputFromMemory(type)}
        ${tasm.readInput(type)} halt`,
      publicInput: words,
      nonDeterminism: { individualTokens: secret },
    });
    expect(tasm.decodeFromMemory(ram, 50, type)).toEqual(secret);
    expect(output).toEqual([BigInt(50 + length), ...secret, ...secret]);
    expect(stack.slice(0, -16)).toEqual(words);
  });

  it('refuses a value that does not fit the registers', () => {
    expect(errorOf(() => tasm.readInput(array(felt, 17))).message).toContain('at most 16 words');
    expect(errorOf(() => tasm.writeOutput(list(felt))).message).toContain('a static size');
  });
});

describe('a typed program', () => {
  const Ledger = struct({ income: list(u32), notes: list(list(u32)), gifts: list(u32), year: u32 });
  const scaled = tasm.chainMap(2, { input: u32, output: u32, body: asm`dup ${tasm.internalRegisters(2) + 1} mul` });
  const sizes = tasm.map({ input: list(u32), output: u32, body: asm`swap 1 pop 1` });

  const report = typedProgram(
    asm`
      push 0 ${tasm.fieldPointer(Ledger, 'notes')} call ${sizes}
      push 0 ${tasm.fieldWithSize(Ledger, 'gifts')} write_io 2
      push 0 ${tasm.fieldStartWithDistance(Ledger, 'notes')} write_io 2
      push 0 ${tasm.validatedSize(Ledger)} write_io 1
      addi 1 ${tasm.readMemory(array(u32, 2))} ${tasm.writeOutput(array(u32, 2))}
      ${tasm.readInput(u64)} ${tasm.readSecret(u32)} add swap 1 pop 1
      push 0 ${tasm.destructure(Ledger)} swap 1 pop 1 pick 2 pop 1
      call ${scaled}
      dup 0 ${tasm.validatedSize(list(u32))} write_io 1
      ${tasm.outputFromMemory(list(u32))}
      halt`,
    {
      publicInput: u64,
      secretInput: u32,
      memory: Ledger,
      output: struct({
        scaled: list(u32),
        noteSizes: array(u32, 2),
        size: u32,
        notes: tuple(u32, u32),
        gifts: tuple(u32, u32),
      }),
    },
  );
  const memory = { income: [1, 2], notes: [[], [5, 6]], gifts: [3], year: 2000 };

  it('that uses every snippet is proven, and its claim decodes', async () => {
    const security = { securityLevel: 32, log2ExpansionFactor: 1 };
    const { claim, proof } = await proveLocally(report.job({ publicInput: 3n, secretInput: 7, memory }), { security });
    verifyProof(claim, proof, security);
    expect(report.inputOf(claim)).toBe(3n);
    expect(report.outputOf(claim)).toEqual({
      scaled: [10, 20, 30],
      noteSizes: [1, 3],
      size: 16,
      notes: [4, 8],
      gifts: [2, 2],
    });
  });

  it('passes digests on, and leaves out what the signature does', () => {
    const climb = typedProgram(`${'push 0 '.repeat(5)} merkle_step write_io 5 halt`, { output: digest });
    const job = climb.job({ digests: [[1n, 2n, 3n, 4n, 5n]] });
    expect(job).toMatchObject({ publicInput: [], nonDeterminism: { individualTokens: [], ram: new Map() } });
    expect(climb.outputOf(inspect(job))).toEqual(hashPair([0n, 0n, 0n, 0n, 0n], [1n, 2n, 3n, 4n, 5n]));
  });

  it('names a missing, misspelt or undeclared argument, and an output of another type', () => {
    const job = (values: object) => errorOf(() => report.job(values as never)).message;
    expect(job({ publicInput: 3n, memory })).toContain('secretInput: expected an integer');
    expect(job({ publicInput: 3n, secretinput: 7, memory })).toContain('did you mean secretInput?');
    expect(job({ publicInput: 3n, secretInput: 7, memory: { ...memory, gifts: [true] } })).toContain('memory.gifts[0]');
    expect(errorOf(() => typedProgram('halt', {}).job({ secretInput: 1 } as never)).code).toBe('INVALID_ARGUMENT');
    expect(errorOf(() => report.outputOf({ output: [1n] })).code).toBe('INVALID_FORMAT');
  });
});
