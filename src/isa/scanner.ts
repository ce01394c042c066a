import { TritonError } from '../errors.js';
import { quote } from '../quote.js';

const BYTE_ORDER_MARK = '\uFEFF';
const SPACE = /\p{White_Space}+/uy;
const REST_OF_LINE = /[^\n\r]+/y;
const LINE_END = /\r\n|[\n\r]/g;
/** More than a quotation shows, so that it can mark where it is cut. */
const LOOKAHEAD = 64;

/** A position in assembly text, with the rules for white space and comments. */
export class Scanner {
  offset = 0;
  private readonly text: string;
  /** The line that `locate` found last, so that positions asked for in order cost one pass in all. */
  private line = { number: 0, start: Infinity, end: 0 };

  constructor(source: string) {
    this.text = source.startsWith(BYTE_ORDER_MARK) ? source.slice(1) : source;
  }

  get atEnd(): boolean {
    return this.offset === this.text.length;
  }

  /** Consumes `literal` if it comes next. */
  accept(literal: string): boolean {
    if (!this.text.startsWith(literal, this.offset)) return false;
    this.offset += literal.length;
    return true;
  }

  /** Consumes what a sticky pattern matches here, if anything. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0];
    this.offset += found?.length ?? 0;
    return found;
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
    const value = literal.replace(/^[+-]?0*/, '').length <= 39 ? BigInt(literal) : undefined;
    if (value === undefined || value < least || value > greatest) throw this.unexpected(description, start);
    return value;
  }

  skipSpace(): void {
    this.match(SPACE);
  }

  /** Skips white space and comments, and says whether there were any. */
  skipGap(): boolean {
    const start = this.offset;
    do this.skipSpace();
    while (this.skipComment());
    return this.offset > start;
  }

  /** Skips the gap that must follow `what`, unless the text ends. */
  requireGap(what: string): void {
    if (!this.skipGap() && !this.atEnd) throw this.unexpected(`white space or a comment after ${what}`);
  }

  private skipComment(): boolean {
    const start = this.offset;
    if (this.accept('//')) {
      if (!this.match(REST_OF_LINE)) throw this.error('Triton assembly allows no empty "//" comment', start);
    } else if (this.accept('/*')) {
      const close = this.text.indexOf('*/', this.offset);
      if (close < 0) throw this.error('this comment is never closed with "*/"', start);
      this.offset = close + 2;
    }
    return this.offset > start;
  }

  /** Lines and columns count from 1; columns count UTF-16 code units, as editors do. */
  locate(offset: number): { line: number; column: number } {
    if (offset < this.line.start) this.line = { number: 0, start: 0, end: 0 };
    while (offset >= this.line.end) {
      LINE_END.lastIndex = this.line.end;
      const end = LINE_END.test(this.text) ? LINE_END.lastIndex : Infinity;
      this.line = { number: this.line.number + 1, start: this.line.end, end };
    }
    return { line: this.line.number, column: offset - this.line.start + 1 };
  }

  error(cause: string, offset: number): TritonError {
    const { line, column } = this.locate(offset);
    return new TritonError('SYNTAX_ERROR', `line ${line}, column ${column}: ${cause}`, { line, column, cause });
  }

  unexpected(expected: string, offset: number = this.offset): TritonError {
    const next = /^(?:\P{White_Space}+|.)/su.exec(this.text.slice(offset, offset + LOOKAHEAD))?.[0];
    return this.error(`expected ${expected}, got ${next ? quote(next) : 'the end of the program'}`, offset);
  }
}
