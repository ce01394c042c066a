import { TritonError } from '../errors.js';
import { P, reduce, type Felt } from '../math/field.js';
import { quote } from '../quote.js';
import { argumentRange, instructionNamed, type Instruction } from './instructions.js';
import type { Program, TypeHint } from './program.js';
import { Scanner } from './scanner.js';
import { parseTypeHint } from './type-hint.js';

const WORD = /[\p{Alphabetic}_][\p{Alphabetic}\p{N}_-]*/uy;
const SIGNED_INTEGER = /[+-]?\d+(?![\w.])/y;
const SMALL_INTEGER = /(?:0|[1-9]\d?)(?![\w.])/y;
const KEYWORDS = ['hint', 'error_id', 'error_message'];

/** Assembles Triton assembly. Throws SYNTAX_ERROR, whose details are `line`, `column` and `cause`. */
export function assemble(source: string): Program {
  if (typeof source !== 'string') {
    throw new TritonError('INVALID_ARGUMENT', `source: expected a string, got a value of type ${typeof source}`);
  }
  return new Assembler(new Scanner(source)).assemble();
}

/** Whether `name` can be defined as a label. */
export function isLabel(name: string): boolean {
  WORD.lastIndex = 0;
  return WORD.exec(name)?.[0] === name && !instructionNamed(name) && !KEYWORDS.includes(name);
}

class Assembler {
  private readonly words: Felt[] = [];
  private readonly sourceLines: number[] = [];
  private readonly definitions = new Map<string, { address: number; line: number }>();
  private readonly calls: { label: string; offset: number; argumentAddress: number }[] = [];
  private readonly breakpoints = new Set<number>();
  private readonly typeHints = new Map<number, TypeHint[]>();
  private readonly errorIds = new Map<number, bigint>();

  constructor(private readonly scanner: Scanner) {}

  assemble(): Program {
    this.scanner.skipGap();
    for (let previous: string | undefined; !this.scanner.atEnd;) previous = this.statement(previous);
    const labels = this.resolveCalls();
    const { words, breakpoints, typeHints, errorIds } = this;
    breakpoints.delete(words.length);
    const sourceLines = new Uint32Array(this.sourceLines);
    return { words: new BigUint64Array(words), labels, breakpoints, typeHints, errorIds, sourceLines };
  }

  /** Parses one statement and the gap after it. Returns its first word, by which the next can tell what it follows. */
  private statement(previous: string | undefined): string {
    const { scanner } = this;
    const start = scanner.offset;
    const address = this.words.length;
    const word = scanner.expect(WORD, 'an instruction or a label');
    if (this.acceptColon()) {
      this.defineLabel(word, start);
      return word;
    }
    const instruction = instructionNamed(word);
    if (!instruction && word !== 'break' && word !== 'hint' && word !== 'error_id') {
      throw scanner.error(`unknown instruction ${quote(word)}${suggestionFor(word)}`, start);
    }
    scanner.requireGap(word);
    if (instruction) {
      this.instruction(instruction, scanner.locate(start).line);
    } else if (word === 'break') {
      this.breakpoints.add(address);
    } else if (word === 'hint') {
      const hints = this.typeHints.get(address) ?? [];
      hints.push(parseTypeHint(scanner));
      this.typeHints.set(address, hints);
    } else {
      if (previous !== 'assert' && previous !== 'assert_vector') {
        throw scanner.error('error_id must come right after assert or assert_vector', start);
      }
      const bound = 2n ** 127n;
      this.errorIds.set(address - 1, scanner.integer(SIGNED_INTEGER, -bound, bound - 1n, 'an error id of 128 bits'));
      scanner.requireGap('the error id');
    }
    return word;
  }

  private acceptColon(): boolean {
    const { scanner } = this;
    const start = scanner.offset;
    scanner.skipSpace();
    if (scanner.accept(':')) return true;
    scanner.offset = start;
    return false;
  }

  private defineLabel(label: string, offset: number): void {
    const { scanner, definitions } = this;
    this.checkLabel(label, offset);
    const earlier = definitions.get(label);
    if (earlier) throw scanner.error(`the label ${quote(label)} is already defined on line ${earlier.line}`, offset);
    definitions.set(label, { address: this.words.length, line: scanner.locate(offset).line });
    scanner.skipGap();
  }

  private checkLabel(label: string, offset: number): void {
    if (isLabel(label)) return;
    throw this.scanner.error(`${quote(label)} is an instruction or a keyword, and cannot be a label`, offset);
  }

  private instruction(instruction: Instruction, line: number): void {
    this.words.push(BigInt(instruction.opcode));
    this.sourceLines.push(line);
    if (instruction.size === 1) return;
    this.words.push(this.argument(instruction));
    this.sourceLines.push(line);
    this.scanner.requireGap(`the argument of ${instruction.name}`);
  }

  private argument({ name, argument: kind }: Instruction): Felt {
    const { scanner } = this;
    if (kind === 'address') {
      const { offset } = scanner;
      const label = scanner.expect(WORD, 'a label after call');
      this.checkLabel(label, offset);
      this.calls.push({ label, offset, argumentAddress: this.words.length });
      return 0n;
    }
    if (kind === 'element') {
      const description = `a decimal integer above -p and below p = 2^64 - 2^32 + 1 after ${name}`;
      return reduce(scanner.integer(SIGNED_INTEGER, 1n - P, P - 1n, description));
    }
    const [least, greatest] = argumentRange(kind);
    return scanner.integer(SMALL_INTEGER, least, greatest, `a number from ${least} to ${greatest} after ${name}`);
  }

  /** Fills in the address of every call, and names each labelled address; a label that is called has preference. */
  private resolveCalls(): Map<number, string> {
    const labels = new Map<number, string>();
    for (const [label, { address }] of this.definitions) labels.set(address, label);
    for (const { label, offset, argumentAddress } of this.calls) {
      const target = this.definitions.get(label);
      if (!target) throw this.scanner.error(`the label ${quote(label)} is not defined`, offset);
      this.words[argumentAddress] = BigInt(target.address);
      labels.set(target.address, label);
    }
    return labels;
  }
}

function suggestionFor(word: string): string {
  const lowerCase = word.toLowerCase();
  return instructionNamed(lowerCase) ? `; instructions are in lower case: ${lowerCase}` : '';
}
