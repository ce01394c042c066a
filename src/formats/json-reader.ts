import { DIGEST_WORDS, type Digest } from '../hash/digest.js';
import { limitExceeded, type ResolvedLimits } from '../limits.js';
import type { Felt } from '../math/field.js';
import { quote } from '../quote.js';
import { FeltMap } from '../vm/felt-map.js';
import { checkFelt, type Checked } from './felt.js';
import { checkDigestWords, checkHexDigest } from './hex.js';
import { nearestWord } from './spelling.js';
import { checkListLength, formatError } from './text.js';

/** For each key of an object, the function that reads its value. */
export type FieldReaders<T> = { readonly [Key in keyof T]: () => T[Key] };

const BARE_TOKEN = /[^\s,:[\]{}"]*/y;
const END_OF_PLAIN_TEXT = /["\\\n\r]/g;
/** How many keys of a map by number may be past its range. */
const MOST_STRAY_KEYS = 1024;
const INTEGER = /^[+-]?\d{1,39}$/;
// A misplaced RAM address or digest must not be shown as an unknown key.
const NAME = /^[a-z_$][a-z_ -]{0,30}\d?[a-z_ -]{0,30}$/i;

/**
 * Reads JSON value by value, as the caller's schema directs. `JSON.parse` cannot serve: it rounds integers above 2^53,
 * lets a repeated key win silently, and quotes the text around an error, which may be secret.
 */
export class JsonReader {
  readonly limits: ResolvedLimits;
  readonly #text: string;
  /** One step for each open array or object; undefined between its members and where the key is secret. */
  readonly #path: (string | number | undefined)[] = [];
  #next = 0;
  /** Where the value or key that an error speaks of starts. */
  #start = 0;
  #secret = false;

  constructor(text: string, limits: ResolvedLimits) {
    this.#text = text;
    this.limits = limits;
  }

  /** Refuses the value or key that was read last. */
  fail(cause: string): never {
    const steps = this.#path.map((step) => (typeof step === 'number' ? `[${step}]` : step ? `.${step}` : ''));
    throw formatError(this.#text, this.#start, cause, steps.join('').replace(/^\./, ''));
  }

  /** Keeps what `read` reads out of messages. */
  secretly<T>(read: () => T): T {
    return this.#withSecrecy(true, read);
  }

  /** Lets messages show what `read` reads, within a file that also holds secrets. */
  openly<T>(read: () => T): T {
    return this.#withSecrecy(false, read);
  }

  #withSecrecy<T>(secret: boolean, read: () => T): T {
    const before = this.#secret;
    this.#secret = secret;
    const value = read();
    this.#secret = before;
    return value;
  }

  /** The first character of the next token, or '' at the end. */
  peek(): string {
    const text = this.#text;
    let at = this.#next;
    for (let code = text.charCodeAt(at); code === 32 || code === 10 || code === 13 || code === 9;) {
      code = text.charCodeAt(++at);
    }
    this.#start = this.#next = at;
    return text.charAt(at);
  }

  end(): void {
    if (this.peek() !== '') this.#unexpected('the end of the file');
  }

  array<T>(read: () => T): T[] {
    const values: T[] = [];
    this.elements(() => values.push(read()));
    return values;
  }

  /** An array, of which `visit` reads each element and keeps what it wants. Returns the length. */
  elements(visit: (index: number) => void): number {
    let length = 0;
    this.#members('[', ']', 'an array', (depth) => {
      this.#path[depth] = length;
      visit(length++);
    });
    return length;
  }

  /** An object with any keys. `visit` reads the value, and may first refuse the key. */
  entries(visit: (key: string) => void): void {
    this.#members('{', '}', 'an object', () => {
      const key = this.string('a key in double quotes');
      const keyStart = this.#start;
      if (this.peek() !== ':') this.#unexpected('":"');
      this.#next++;
      this.#start = keyStart;
      visit(key);
    });
  }

  /** An object with known keys, in any order. Those in `required` must be there; none may be there twice. */
  object<T, Required extends keyof T & string = never>(
    fields: FieldReaders<T>,
    required: readonly Required[] = [],
  ): Pick<T, Required> & Partial<T> {
    const values: Partial<T> = {};
    this.peek();
    const objectStart = this.#start;
    this.entries((key) => {
      if (!Object.hasOwn(fields, key)) this.#unknownKey(key, Object.keys(fields));
      if (Object.hasOwn(values, key)) this.fail(`the key "${key}" is there twice`);
      this.#path[this.#path.length - 1] = key;
      values[key as keyof T] = fields[key as keyof T]();
    });
    this.#start = objectStart;
    for (const key of required) if (!Object.hasOwn(values, key)) this.fail(`the key "${key}" is missing`);
    return values as Pick<T, Required> & Partial<T>;
  }

  /** An object whose keys and values are field elements. Each key is there once. */
  feltMap(): ReadonlyMap<Felt, Felt> {
    const values = new FeltMap();
    this.#feltEntries((key) => values.size < values.set(key, this.felt()).size);
    return values.release();
  }

  /**
   * An object whose keys are numbers, each there once. Keys past `greatest` mean nothing, and only a few are kept: V8
   * hashes numbers by a fixed function, so that a wide range holds many that collide.
   */
  numberMap<T>(greatest: number, read: () => T): Map<number, T> {
    const values = new Map<number, T>();
    let strays = 0;
    this.#feltEntries((key) => {
      if (key > greatest && ++strays > MOST_STRAY_KEYS) this.fail(`over ${MOST_STRAY_KEYS} keys are above ${greatest}`);
      return values.size < values.set(Number(key), read()).size;
    });
    return values;
  }

  /** `add` reads the value, and says whether the key is new. */
  #feltEntries(add: (key: Felt) => boolean): void {
    this.entries((text) => {
      const key = checkFelt(text, this.#secret);
      if (typeof key !== 'bigint') this.fail(`in this key, ${key.problem}`);
      if (!this.#secret) this.#path[this.#path.length - 1] = String(key);
      const keyStart = this.#start;
      if (add(key)) return;
      this.#start = keyStart;
      this.fail('this key is there twice');
    });
  }

  string(expected = 'a string'): string {
    if (this.peek() !== '"') this.#unexpected(expected);
    const text = this.#text;
    let escaped = false;
    END_OF_PLAIN_TEXT.lastIndex = this.#start + 1;
    while (END_OF_PLAIN_TEXT.test(text)) {
      const after = END_OF_PLAIN_TEXT.lastIndex;
      if (text[after - 1] === '"') {
        this.#next = after;
        return escaped ? this.#unescape(text.slice(this.#start, after)) : text.slice(this.#start + 1, after - 1);
      }
      if (text[after - 1] !== '\\') break;
      escaped = true;
      END_OF_PLAIN_TEXT.lastIndex++;
    }
    this.fail('this string has no closing quote');
  }

  boolean(): boolean {
    if (this.#word('false')) return false;
    if (this.#word('true')) return true;
    this.#unexpected('true or false');
  }

  /** Reads null as undefined. */
  nullable<T>(read: () => T): T | undefined {
    return this.#word('null') ? undefined : read();
  }

  felt(): Felt {
    const felt = checkFelt(this.#numeral('a field element'), this.#secret);
    return typeof felt === 'bigint' ? felt : this.fail(felt.problem);
  }

  felts(): Felt[] {
    return this.array(() => this.felt());
  }

  /** In hexadecimal, or as five field elements. */
  digest(): Digest {
    const digest = this.peek() === '[' ? this.#digestWords() : checkHexDigest(this.string('a digest in hexadecimal'));
    return 'problem' in digest ? this.fail(digest.problem) : digest;
  }

  #digestWords(): Checked<Digest> {
    const words: Felt[] = [];
    const length = this.elements((index) => (words[Math.min(index, DIGEST_WORDS)] = this.felt()));
    return checkDigestWords(words, length);
  }

  /** A signed integer of up to 128 bits. */
  integer(least: bigint, greatest: bigint): bigint {
    const text = this.#numeral('an integer');
    if (INTEGER.test(text) && BigInt(text) >= least && BigInt(text) <= greatest) return BigInt(text);
    this.fail(`expected an integer from ${least} to ${greatest}${this.#secret ? '' : `, got ${quote(text)}`}`);
  }

  count(greatest = 2 ** 32 - 1): number {
    return Number(this.integer(0n, BigInt(greatest)));
  }

  /** Passes over a value that nobody uses, and checks only that its brackets close. */
  skip(): void {
    if (',:]}'.includes(this.peek())) this.#unexpected('a value');
    if (!this.#passOver()) this.#unexpected('a closing bracket');
  }

  /** False if the text ends first. Counts brackets instead of recursing, so that no nesting overflows the stack. */
  #passOver(): boolean {
    let open = 0;
    do {
      const first = this.peek();
      if (first === '') return false;
      if (first === '"') this.string();
      else if (first === ',' || first === ':' || first === '[' || first === ']' || first === '{' || first === '}')
        this.#next++;
      else this.#next += this.#bareToken().length || 1;
      if (first === '[' || first === '{') this.#checkDepth(this.#path.length + ++open);
      else if (first === ']' || first === '}') open--;
    } while (open > 0);
    return true;
  }

  #members(open: string, close: string, expected: string, readMember: (depth: number) => void): void {
    if (this.peek() !== open) this.#unexpected(expected);
    const start = this.#next++;
    const depth = this.#path.push(undefined) - 1;
    this.#checkDepth(depth + 1);
    if (this.peek() !== close) {
      for (let count = 1; ; count++) {
        checkListLength(count, this.limits);
        readMember(depth);
        this.#path[depth] = undefined;
        const separator = this.peek();
        if (separator === close) break;
        if (separator !== ',') this.#unexpected(`"," or "${close}"`);
        this.#next++;
        if (this.peek() === close) this.fail(`JSON allows no comma before "${close}"`);
      }
    }
    this.#next++;
    this.#path.pop();
    this.#start = start;
  }

  /** The text of a number, which may stand in quotes. */
  #numeral(expected: string): string {
    const first = this.peek();
    if (first === '"') return this.string();
    if (!((first >= '0' && first <= '9') || first === '-' || first === '+' || first === '.')) {
      this.#unexpected(expected);
    }
    const token = this.#bareToken();
    this.#next += token.length;
    return token;
  }

  #bareToken(): string {
    BARE_TOKEN.lastIndex = this.#next;
    BARE_TOKEN.test(this.#text);
    return this.#text.slice(this.#next, BARE_TOKEN.lastIndex);
  }

  #word(word: string): boolean {
    if (this.peek() !== word[0] || !this.#text.startsWith(word, this.#next)) return false;
    this.#next += word.length;
    return true;
  }

  #unescape(literal: string): string {
    try {
      return JSON.parse(literal) as string;
    } catch {
      this.fail('this string has a bad escape or a control character');
    }
  }

  #unexpected(expected: string): never {
    const first = this.peek();
    const start = this.#start;
    const found = describeToken(this.#bareToken() || first, this.#secret);
    // Nesting past the limit is reported as that, wherever it starts.
    if (first === '[' || first === '{') this.#passOver();
    this.#start = start;
    this.fail(`expected ${expected}, got ${found}`);
  }

  #unknownKey(key: string, known: readonly string[]): never {
    const nearest = nearestWord(key, known);
    const advice = nearest ? `did you mean "${nearest}"?` : `expected one of ${known.join(', ')}`;
    this.fail(`unknown key${nearest || NAME.test(key) ? ` ${quote(key)}` : ''}: ${advice}`);
  }

  #checkDepth(depth: number): void {
    if (depth <= this.limits.maxJsonDepth) return;
    const { message } = formatError(this.#text, this.#start, 'the JSON is nested too deeply');
    throw limitExceeded(this.limits, 'maxJsonDepth', message);
  }
}

function describeToken(token: string, secret: boolean): string {
  if (token === '') return 'the end of the file';
  if (token === '{') return 'an object';
  if (token === '[') return 'an array';
  if (token === '"') return 'a string';
  if (/^-?\d/.test(token)) return 'a number';
  if (/^(true|false|null)$/.test(token)) return token;
  if (/^(\/[/*]|#)/.test(token)) return 'a comment, which JSON does not allow';
  if (token.startsWith("'")) return 'single quotes, which JSON does not allow';
  return secret && /[\p{L}\p{N}]/u.test(token) ? 'text without quotes' : quote(token);
}
