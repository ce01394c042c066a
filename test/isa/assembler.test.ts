import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TritonError } from '../../src/errors.js';
import { hashVarlen } from '../../src/hash/tip5.js';
import { assemble } from '../../src/isa/assembler.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { labelAt, opcodesOf, programDigest } from '../../src/isa/program.js';
import { P } from '../../src/math/field.js';
import { mangledSource, randomSource } from '../vm/random-programs.js';
import { errorOf } from '../vm/support.js';

const wordsOf = (source: string) => Array.from(assemble(source).words);

describe('the assembler', () => {
  it('knows 46 instructions, whose opcodes are odd exactly when they take an argument', () => {
    const all = Object.values(INSTRUCTIONS);
    expect(new Set(all.map(({ opcode }) => opcode)).size).toBe(46);
    for (const { opcode, argument } of all) expect(opcode % 2 === 1).toBe(argument !== 'none');
  });

  it('reads numbers, and labels in both directions', () => {
    expect(wordsOf('push -1 addi +007 push -0 dup 15 pop 5')).toEqual([1n, P - 1n, 65n, 7n, 1n, 0n, 33n, 15n, 3n, 5n]);
    expect(wordsOf('back: nop call größe-2 call back größe-2 :break:halt')).toEqual([8n, 49n, 5n, 49n, 0n, 0n]);
    expect(wordsOf('push/* a */1// b\nhalt/**/')).toEqual([1n, 1n, 0n]);
  });

  it('keeps labels, breakpoints, hints, error ids and lines by address', () => {
    const program = assemble(`push 1 hint one: *Map< K ,Vec<u8>, > = stack[0..2] hint b = stack[3]
      unused: f: break assert error_id -7
      call f break`);
    expect(program).toMatchObject({
      labels: new Map([[2, 'f']]),
      breakpoints: new Set([2]),
      errorIds: new Map([[2, -7n]]),
      sourceLines: Uint32Array.of(1, 1, 2, 3, 3),
    });
    expect(program.typeHints.get(2)).toEqual([
      { variableName: 'one', typeName: '*Map<K, Vec<u8>>', start: 0n, length: 2n },
      { variableName: 'b', start: 3n, length: 1n },
    ]);
    expect(structuredClone(program)).toEqual(program);
  });

  it('gives one program for CRLF, CR, a byte-order mark and no final newline', () => {
    const clean = 'push 1 // one\ncall f\nhalt\nf: return // end\n';
    for (const variant of [
      clean.replaceAll('\n', '\r\n'),
      clean.replaceAll('\n', '\r'),
      `\uFEFF${clean}`,
      clean.trim(),
    ]) {
      expect(assemble(variant)).toEqual(assemble(clean));
    }
  });

  it.each([
    ['nop\r\n  puhs 1', 2, 3, 'unknown instruction "puhs"'],
    ['\uFEFFHALT', 1, 1, 'lower case'],
    [`push\n${P}`, 2, 1, 'below p'],
    [`push -${P}`, 1, 6, 'above -p'],
    ['push 1e5', 1, 6, 'got "1e5"'],
    ['push', 1, 5, 'the end of the program'],
    ['dup 01', 1, 5, 'from 0 to 15'],
    ['pop 6', 1, 5, 'from 1 to 5'],
    ['push 1,', 1, 7, 'white space or a comment'],
    ['call 5', 1, 6, 'a label'],
    ['a:\nb: call c\nnop\n', 2, 9, '"c" is not defined'],
    ['a:\n\na:', 3, 1, 'already defined on line 1'],
    ['error_message:', 1, 1, 'cannot be a label'],
    ['assert break error_id 1', 1, 14, 'right after assert'],
    ['assert error_id 1 error_id 2', 1, 19, 'right after assert'],
    [`assert error_id ${2n ** 127n}`, 1, 17, '128 bits'],
    ['hint X = stack[0]', 1, 6, 'lower case'],
    ['hint x = stack[2..2]', 1, 19, 'an end above 2'],
    ['hint x: A<> = stack[0]', 1, 11, 'a type name'],
    ['nop /* open', 1, 5, 'never closed'],
    ['nop\n//\nhalt', 2, 1, 'empty'],
    ['\u001b[2J', 1, 1, 'got "\\u'],
  ])('refuses %j at line %i, column %i', (source, line, column, cause) => {
    expect(errorOf(() => assemble(source))).toMatchObject({
      code: 'SYNTAX_ERROR',
      details: { line, column, cause: expect.stringContaining(cause) },
    });
  });

  it('takes very long numbers and deeply nested types in its stride', () => {
    expect(wordsOf(`push ${'0'.repeat(100_000)}9`)).toEqual([1n, 9n]);
    expect(errorOf(() => assemble(`push ${'9'.repeat(1_000_000)}`)).message.length).toBeLessThan(200);
    expect(wordsOf(`hint x: ${'A<'.repeat(50_000)}B${'>'.repeat(50_000)} = stack[0] halt`)).toEqual([0n]);
  });

  it('answers any text with a well-formed program or a syntax error inside that text', () => {
    const property = fc.property(fc.oneof(mangledSource, mangledSource, fc.string({ unit: 'binary' })), (source) => {
      try {
        opcodesOf(assemble(source));
      } catch (error) {
        expect(error).toMatchObject({ name: 'TritonError', code: 'SYNTAX_ERROR' });
        const { line, column } = (error as TritonError).details as { line: number; column: number };
        expect(column).toBeGreaterThan(0);
        expect(column).toBeLessThanOrEqual(source.split(/\r\n|[\r\n]/)[line - 1].length + 1);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('is blind to the kind of gap between the lines of random programs', () => {
    const property = fc.property(
      randomSource,
      fc.constantFrom('\r\n', '\n\t\u00a0', '\n/* // */', '// x\n'),
      (source, gap) => {
        expect(wordsOf(source.replaceAll('\n', gap))).toEqual(wordsOf(source));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('a program', () => {
  it('names any address in text that is safe to print', () => {
    const program = { ...assemble('halt'), labels: new Map([[0, 'größe\n\u001b']]) };
    expect([labelAt(program, 0), labelAt(program, 7n)]).toEqual(['größe\\u{a}\\u{1b}', 'address_7']);
  });

  it.each([0, 9, 10, 11])('of %i words has their variable-length hash as its digest', (length) => {
    const program = assemble('nop '.repeat(length));
    expect(programDigest(program)).toEqual(hashVarlen(program.words));
  });

  it.each([[[5n]], [[2n ** 32n]], [[1n]], [[1n, P]], [[3n, 0n]], [[33n, 16n]]])('cannot have the words %s', (words) => {
    const program = { ...assemble(''), words: new BigUint64Array(words) };
    expect(errorOf(() => opcodesOf(program)).code).toBe('INVALID_ARGUMENT');
  });
});
