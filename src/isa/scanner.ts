import { TritonError } from '../errors.js';
import { quote } from '../quote.js';

const BYTE_ORDER_MARK = '\uFEFF';
const WIDE_SPACE = /\p{White_Space}/uy;
const REST_OF_LINE = /[^\n\r]+/y;
const [TAB, LINE_FEED, RETURN, SPACE, SLASH, LAST_ASCII] = [0x09, 0x0a, 0x0d, 0x20, 0x2f, 0x7f];
/** More than a quotation shows, so that it can mark where it is cut. */
const LOOKAHEAD = 64;
const NAME_PIECE = 1024;

/**
 * A kind of name. A pattern over Unicode classes takes stack for each character that it repeats over, so `start` and
 * `rest` match a bounded number.
 */
export interface NamePattern {
  readonly start: RegExp;
  readonly rest: RegExp;
}

/** `start` and `rest` are the contents of character classes. */
export function namePattern(start: string, rest: string): NamePattern {
  return {
    start: new RegExp(`[${start}][${rest}]{0,${NAME_PIECE - 1}}`, 'uy'),
    rest: new RegExp(`[${rest}]{1,${NAME_PIECE}}`, 'uy'),
  };
}

/** Where the name that starts at `offset` ends: there, if none does. */
export function endOfName(text: string, offset: number, { start, rest }: NamePattern): number {
  let end = offset;
  for (let pattern = start; ; pattern = rest) {
    pattern.lastIndex = end;
    if (!pattern.test(text)) return end;
    if (pattern.lastIndex - end < NAME_PIECE) return pattern.lastIndex;
    end = pattern.lastIndex;
  }
}

/** A position in assembly text, with the rules for white space and comments. */
export class Scanner {
  offset = 0;
  readonly #text: string;
  /** Where `lineAt` stopped last, so that positions asked for in order cost one pass in all. */
  #counted = { offset: 0, line: 1, lineStart: 0 };

  constructor(source: string) {
    this.#text = source.startsWith(BYTE_ORDER_MARK) ? source.slice(1) : source;
  }

  get atEnd(): boolean {
    return this.offset === this.#text.length;
  }

  /** Consumes `literal` if it comes next. */
  accept(literal: string): boolean {
    if (!this.#text.startsWith(literal, this.offset)) return false;
    this.offset += literal.length;
    return true;
  }

  /** Consumes what a sticky pattern matches here, if anything. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.test(this.#text) ? this.#text.slice(this.offset, (this.offset = pattern.lastIndex)) : undefined;
  }

  name(pattern: NamePattern, description: string): string {
    const end = endOfName(this.#text, this.offset, pattern);
    if (end === this.offset) throw this.unexpected(description);
    return this.#text.slice(this.offset, (this.offset = end));
  }

  /** Consumes a literal or a sticky pattern, or fails with `description` as what was expected. */
  expect(wanted: string | RegExp, description: string): string {
    const found = typeof wanted === 'string' ? (this.accept(wanted) ? wanted : undefined) : this.match(wanted);
    if (found === undefined) throw this.unexpected(description);
    return found;
  }

  /** Consumes a decimal integer in a range. Leading zeros are allowed where `pattern` allows them. */
  integer(pattern: RegExp, least: bigint, greatest: bigint, description: string): bigint {
    const start = this.offset;
    const literal = this.expect(pattern, description);
    // Converting takes more than linear time, and no range here needs more than 39 digits.
    const value = literal.length <= 39 || literal.replace(/^[+-]?0*/, '').length <= 39 ? BigInt(literal) : undefined;
    if (value === undefined || value < least || value > greatest) throw this.unexpected(description, start);
    return value;
  }

  skipSpace(): void {
    const text = this.#text;
    let { offset } = this;
    for (; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code === SPACE || (code >= TAB && code <= RETURN)) continue;
      if (code <= LAST_ASCII) break;
      WIDE_SPACE.lastIndex = offset;
      if (!WIDE_SPACE.test(text)) break;
    }
    this.offset = offset;
  }

  /** Skips white space and comments, and says whether there were any. */
  skipGap(): boolean {
    const start = this.offset;
    do this.skipSpace();
    while (this.#skipComment());
    return this.offset > start;
  }

  /** Skips the gap that must follow `what`, unless the text ends. */
  requireGap(what: string): void {
    if (!this.skipGap() && !this.atEnd) throw this.unexpected(`white space or a comment after ${what}`);
  }

  #skipComment(): boolean {
    const start = this.offset;
    if (this.atEnd || this.#text.charCodeAt(start) !== SLASH) return false;
    if (this.accept('//')) {
      if (!this.match(REST_OF_LINE)) throw this.error('Triton assembly allows no empty "//" comment', start);
    } else if (this.accept('/*')) {
      const close = this.#text.indexOf('*/', this.offset);
      if (close < 0) throw this.error('this comment is never closed with "*/"', start);
      this.offset = close + 2;
    }
    return this.offset > start;
  }

  /** Lines count from 1, and end with LF, CR or both. */
  lineAt(offset: number): number {
    if (offset < this.#counted.offset) this.#counted = { offset: 0, line: 1, lineStart: 0 };
    const text = this.#text;
    const counted = this.#counted;
    for (let at = counted.offset; at < offset; at++) {
      const code = text.charCodeAt(at);
      if (code !== LINE_FEED && (code !== RETURN || text.charCodeAt(at + 1) === LINE_FEED)) continue;
      counted.line++;
      counted.lineStart = at + 1;
    }
    counted.offset = offset;
    return counted.line;
  }

  error(cause: string, offset: number): TritonError {
    const line = this.lineAt(offset);
    // Columns count from 1, in UTF-16 code units, as editors do.
    const column = offset - this.#counted.lineStart + 1;
    return new TritonError('SYNTAX_ERROR', `line ${line}, column ${column}: ${cause}`, { line, column, cause });
  }

  unexpected(expected: string, offset: number = this.offset): TritonError {
    const next = /^(?:\P{White_Space}+|.)/su.exec(this.#text.slice(offset, offset + LOOKAHEAD))?.[0];
    return this.error(`expected ${expected}, got ${next ? quote(next) : 'the end of the program'}`, offset);
  }
}
