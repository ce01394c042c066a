import { describe, expect, test } from 'vitest';
import { formatByteSize, parseByteSize } from '../../src/formats/byte-size.js';
import { toFelt } from '../../src/formats/felt.js';
import { digestFromHex, digestToHex } from '../../src/formats/hex.js';
import { parseInput, toInput } from '../../src/formats/input.js';
import { nonDeterminismFromJson, toNonDeterminism } from '../../src/formats/non-determinism.js';
import { decodeText } from '../../src/formats/text.js';
import { P } from '../../src/math/field.js';
import { refusal } from './refusal.js';

describe('a field element', () => {
  test.each([
    [7, 7n],
    ['+007', 7n],
    ['-0', 0n],
    [-1, P - 1n],
    [`${1n - P}`, 1n],
    ['9007199254740993', 9007199254740993n],
    [P - 1n, 18446744069414584320n],
  ])('%s is %s', (value, felt) => expect(toFelt(value, 'x')).toBe(felt));

  test.each([
    [P, 'out of range'],
    [-P, 'out of range'],
    ['9'.repeat(1_000_000), 'out of range'],
    [2 ** 53, 'not a safe integer'],
    [1.5, 'not an integer'],
    [NaN, 'not an integer'],
    ['1.0', 'decimal point'],
    ['1e5', 'exponent'],
    ['0x10', 'not a decimal integer'],
    ['', 'not a decimal integer'],
    [null, 'got null'],
  ])('refusal %# names the place and the cause', (value, cause) => {
    const { code, message } = refusal(() => toFelt(value, 'input[3]'));
    expect(code).toBe('INVALID_ARGUMENT');
    expect(message).toMatch(new RegExp(`^input\\[3\\]: .*${cause}`));
    expect(message.length).toBeLessThan(200);
  });
});

describe('a list of input', () => {
  test.each(['1,2,-1', '1 2\t-1', '1\r\n2\r\n-1\r\n', ' 1, 2,\n-1, \n', '[1, "2", -1]', '[\n01,\n2,\n-1,\n]\n'])(
    '%j',
    (text) => expect(parseInput(text)).toEqual([1n, 2n, P - 1n]),
  );

  test.each(['', '\n', '[]', '\ufeff'])('%j is empty', (text) => expect(parseInput(text)).toEqual([]));

  test.each([
    ['1,,2', 'line 1, column 3: expected a value before this comma'],
    ['1\n2 1.5', 'line 2, column 3, element 3: "1.5" is not an integer'],
    ['[1, 2', 'expected "]"'],
    ['[1] 2', 'expected nothing after "]"'],
    ['{"ram":{"7":7}}', 'got a JSON object'],
    ['[[1]]', 'unexpected "["'],
    ['1 \x1b[2J', '"\\u{1b}" is not a decimal integer'],
  ])('%j is refused', (text, message) => expect(refusal(() => parseInput(text)).message).toContain(message));
});

test('a list may be as long as the limit, and no longer', () => {
  expect(parseInput('1 2', { maxVmWords: 2 })).toEqual([1n, 2n]);
  expect(refusal(() => parseInput('1 2 3', { maxVmWords: 2 })).details.limit).toBe('maxVmWords');
  expect(refusal(() => nonDeterminismFromJson('{"ram":{"1":1,"2":2,"3":3}}', { maxVmWords: 2 })).code).toBe(
    'LIMIT_EXCEEDED',
  );
});

describe('text', () => {
  const text = 'größe: halt';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE with no mark', utf16(text)],
    ['UTF-16BE with no mark', utf16(text).swap16()],
  ])('in %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));

  test('in a legacy code page is refused at the first bad byte', () => {
    const { message } = refusal(() => decodeText(Buffer.from(`nop\n${text}`, 'latin1')));
    expect(message).toContain('line 2, column 3: not valid UTF-8');
  });

  test('may be as long as the limit, and no longer', () => {
    expect(decodeText(Buffer.from('halt'), { maxFileBytes: 4 })).toBe('halt');
    const { code, details } = refusal(() => decodeText(Buffer.from('halt'), { maxFileBytes: 3 }));
    expect([code, details.limit]).toEqual(['LIMIT_EXCEEDED', 'maxFileBytes']);
  });
});

describe('a digest', () => {
  const hex = `0100000000000000${'00'.repeat(24)}00000000ffffffff`;

  test('is five little-endian words, in either case', () => {
    expect(digestFromHex(hex.toUpperCase())).toEqual([1n, 0n, 0n, 0n, P - 1n]);
    expect(digestToHex([1n, 0n, 0n, 0n, P - 1n])).toBe(hex);
  });

  test.each([
    [hex.slice(2), 'got 78'],
    [`0x${hex}`, 'character 2'],
    [`${hex.slice(0, 64)}01000000ffffffff`, 'word 4 of the digest is p or more'],
  ])('%s is refused', (text, cause) => expect(refusal(() => digestFromHex(text)).message).toContain(cause));
});

describe('a size', () => {
  test.each([
    ['256MiB', 2 ** 28],
    ['256 m', 2 ** 28],
    ['1.5GB', 1.5e9],
    ['4096', 4096],
  ])('%s is %d bytes', (text, bytes) => expect(parseByteSize(text)).toBe(bytes));

  test.each(['', '0', '-1MiB', '1.5', '1 MiBs', NaN])('%j is refused', (size) =>
    expect(refusal(() => parseByteSize(size, 'budget')).message).toMatch(/^budget: /),
  );

  test.each([1, 1025, 2 ** 28 + 1, 11 * 2 ** 30 + 1])('of %d bytes is never printed as less', (bytes) =>
    expect(parseByteSize(formatByteSize(bytes))).toBeGreaterThanOrEqual(bytes),
  );
});

describe('secret input from a caller', () => {
  test('takes RAM as a Map, as pairs or as an object', () => {
    for (const ram of [new Map([[-1, '2']]), [[P - 1n, 2]], { '-1': 2n }]) {
      expect(toNonDeterminism({ ram })).toEqual({ individualTokens: [], digests: [], ram: new Map([[P - 1n, 2n]]) });
    }
  });

  test.each([
    [{ individualTokens: [1, 7777.5] }, 'individualTokens[1]'],
    [{ individualTokens: '1, 7777e1' }, 'element 2'],
    [{ digests: [[1, 2, 3, 4, '7777.5']] }, 'digests[0][4]'],
    [{ ram: { 7777: '7777.5' } }, 'value of entry 0'],
    [{ ram: { 7777: 1, '07777': 2 } }, 'repeats an earlier address'],
    [{ 7777: 1 }, 'only individualTokens'],
    [{ individual_tokens: [7777] }, 'did you mean "individualTokens"'],
  ])('%j is refused without the value', (value, place) => {
    const { message, details } = refusal(() => toNonDeterminism(value));
    expect(message).toContain(place);
    expect(message + JSON.stringify(details)).not.toContain('7777');
  });

  test('public input is shown', () => expect(refusal(() => toInput([7777.5], 'input')).message).toContain('7777.5'));
});
