import { invalidArgument } from '../arguments.js';
import { resolveLimits, type Limits } from '../limits.js';
import { P } from '../math/field.js';
import { quote } from '../quote.js';
import { WordList } from '../math/packed/word-list.js';
import {
  argumentRange,
  instructionNamed,
  INSTRUCTIONS,
  instructionWithOpcode,
  type Instruction,
} from './instructions.js';
import { NameKeys } from './name-keys.js';
import { ProgramBudget } from './program-budget.js';
import type { Program, TypeHint } from './program.js';
import { endOfName, namePattern, Scanner } from './scanner.js';
import { parseTypeHint } from './type-hint.js';

const WORD = /* @__PURE__ */ namePattern('\\p{Alphabetic}_', '\\p{Alphabetic}\\p{N}_-');
const SIGNED_INTEGER = /[+-]?\d+(?![\w.])/y;
const SMALL_INTEGER = /(?:0|[1-9]\d?)(?![\w.])/y;
const LEAST_ELEMENT = 1n - P;
const GREATEST_ELEMENT = P - 1n;
const KEYWORDS = ['hint', 'error_id', 'error_message'];
const LONGEST_INSTRUCTION_NAME = 17;

export type ProgramLimits = Pick<Limits, 'maxProgramWords' | 'maxProgramAnnotations'>;

/** Assembles Triton assembly under other limits than the defaults. */
export function assemble(source: string, limits: ProgramLimits | undefined): Program;
/** Assembles Triton assembly. Throws SYNTAX_ERROR, whose details are `line`, `column` and `cause`, or LIMIT_EXCEEDED. */
export function assemble(source: string): Program;
export function assemble(source: string, limits?: ProgramLimits): Program {
  if (typeof source !== 'string') {
    throw invalidArgument('source', 'a string', `a value of type ${typeof source}`);
  }
  // `sources.map(assemble)` passes an index.
  const budget = new ProgramBudget(resolveLimits(typeof limits === 'number' ? undefined : limits));
  return new Assembler(new Scanner(source), budget).assemble();
}

/** Whether `name` can be defined as a label. */
export function isLabel(name: string): boolean {
  return name !== '' && endOfName(name, 0, WORD) === name.length && !isReserved(name);
}

function isReserved(word: string): boolean {
  return instructionNamed(word) !== undefined || KEYWORDS.includes(word);
}

interface Label {
  readonly name: string;
  /** Stands for the address in a call, until all labels are known. */
  readonly number: number;
  /** Of its first mention in the text. */
  readonly offset: number;
  /** −1 until it is defined. */
  address: number;
  line: number;
}

class Assembler {
  readonly #words = new WordList();
  #sourceLines = new Uint32Array();
  readonly #nameKeys = new NameKeys();
  /** In the order of their first mentions. */
  readonly #labelsByName = new Map<string, Label>();
  readonly #labels = new Map<number, string>();
  readonly #breakpoints = new Set<number>();
  readonly #typeHints = new Map<number, TypeHint[]>();
  readonly #errorIds = new Map<number, bigint>();
  readonly #scanner: Scanner;
  readonly #budget: ProgramBudget;

  constructor(scanner: Scanner, budget: ProgramBudget) {
    this.#scanner = scanner;
    this.#budget = budget;
  }

  assemble(): Program {
    this.#scanner.skipGap();
    for (let previous: string | undefined; !this.#scanner.atEnd;) previous = this.#statement(previous);
    this.#resolveCalls();
    const labels = this.#labels;
    const breakpoints = this.#breakpoints;
    const typeHints = this.#typeHints;
    const errorIds = this.#errorIds;
    const { words, length } = this.#words;
    breakpoints.delete(length);
    const sourceLines = this.#sourceLines.slice(0, length);
    return { words: words.slice(0, length), labels, breakpoints, typeHints, errorIds, sourceLines };
  }

  /** Parses one statement and the gap after it. Returns its first word, by which the next can tell what it follows. */
  #statement(previous: string | undefined): string {
    const scanner = this.#scanner;
    const start = scanner.offset;
    const address = this.#words.length;
    const word = scanner.name(WORD, 'an instruction or a label');
    if (this.#acceptColon()) {
      this.#defineLabel(word, start);
      return word;
    }
    const instruction = instructionNamed(word);
    if (!instruction && word !== 'break' && word !== 'hint' && word !== 'error_id') {
      throw scanner.error(`unknown instruction ${quote(word)}${suggestionFor(word)}`, start);
    }
    scanner.requireGap(word);
    if (instruction) {
      this.#instruction(instruction, scanner.lineAt(start));
      return word;
    }
    this.#budget.addAnnotation();
    if (word === 'break') {
      this.#breakpoints.add(address);
    } else if (word === 'hint') {
      const hint = parseTypeHint(scanner, this.#budget);
      if (!this.#typeHints.get(address)?.push(hint)) this.#typeHints.set(address, [hint]);
    } else {
      if (previous !== 'assert' && previous !== 'assert_vector') {
        throw scanner.error('error_id must come right after assert or assert_vector', start);
      }
      const bound = 2n ** 127n;
      this.#errorIds.set(address - 1, scanner.integer(SIGNED_INTEGER, -bound, bound - 1n, 'an error id of 128 bits'));
      scanner.requireGap('the error id');
    }
    return word;
  }

  #acceptColon(): boolean {
    const scanner = this.#scanner;
    const start = scanner.offset;
    scanner.skipSpace();
    if (scanner.accept(':')) return true;
    scanner.offset = start;
    return false;
  }

  #defineLabel(name: string, offset: number): void {
    const scanner = this.#scanner;
    const label = this.#labelNamed(name, offset);
    if (label.address >= 0)
      throw scanner.error(`the label ${quote(name)} is already defined on line ${label.line}`, offset);
    label.address = this.#words.length;
    label.line = scanner.lineAt(offset);
    this.#labels.set(label.address, name);
    scanner.skipGap();
  }

  #labelNamed(name: string, offset: number): Label {
    const key = this.#nameKeys.keyOf(name);
    let label = this.#labelsByName.get(key);
    if (label) return label;
    if (isReserved(name)) {
      throw this.#scanner.error(`${quote(name)} is an instruction or a keyword, and cannot be a label`, offset);
    }
    this.#budget.addAnnotation();
    label = { name, number: this.#labelsByName.size, offset, address: -1, line: 0 };
    this.#labelsByName.set(key, label);
    return label;
  }

  #instruction(instruction: Instruction, line: number): void {
    const words = this.#words;
    const address = words.length;
    this.#budget.checkWords(address + instruction.size);
    words.reserve(instruction.size);
    if (this.#sourceLines.length < words.words.length) {
      const longer = new Uint32Array(words.words.length);
      longer.set(this.#sourceLines);
      this.#sourceLines = longer;
    }
    words.length += instruction.size;
    words.halves[2 * address] = instruction.opcode;
    this.#sourceLines[address] = line;
    if (instruction.size === 1) return;
    this.#argument(instruction, address + 1);
    this.#sourceLines[address + 1] = line;
    this.#scanner.requireGap(`the argument of ${instruction.name}`);
  }

  #argument({ name, argument: kind }: Instruction, address: number): void {
    const scanner = this.#scanner;
    const { words, halves } = this.#words;
    if (kind === 'address') {
      const { offset } = scanner;
      halves[2 * address] = this.#labelNamed(scanner.name(WORD, 'a label after call'), offset).number;
    } else if (kind === 'element') {
      const description = `a decimal integer above -p and below p = 2^64 - 2^32 + 1 after ${name}`;
      const value = scanner.integer(SIGNED_INTEGER, LEAST_ELEMENT, GREATEST_ELEMENT, description);
      words[address] = value < 0n ? value + P : value;
    } else {
      const { offset } = scanner;
      const [least, greatest] = argumentRange(kind);
      const value = Number(scanner.match(SMALL_INTEGER));
      if (!(value >= Number(least) && value <= Number(greatest))) {
        throw scanner.unexpected(`a number from ${least} to ${greatest} after ${name}`, offset);
      }
      halves[2 * address] = value;
    }
  }

  /** Fills in the address of every call. Of an address's labels, the one that is called last names it. */
  #resolveCalls(): void {
    const labels = [...this.#labelsByName.values()];
    const missing = labels.find(({ address }) => address < 0);
    if (missing) throw this.#scanner.error(`the label ${quote(missing.name)} is not defined`, missing.offset);
    const { halves, length } = this.#words;
    const lastCall = new Uint32Array(labels.length);
    for (let address = 0; address < length; address += instructionWithOpcode(halves[2 * address])!.size) {
      if (halves[2 * address] !== INSTRUCTIONS.call.opcode) continue;
      const label = labels[halves[2 * (address + 1)]];
      halves[2 * (address + 1)] = label.address;
      lastCall[label.number] = address + 1;
    }
    const called = labels.filter(({ number }) => lastCall[number] > 0);
    called.sort((a, b) => lastCall[a.number] - lastCall[b.number]);
    for (const { address, name } of called) this.#labels.set(address, name);
  }
}

function suggestionFor(word: string): string {
  const lowerCase = word.slice(0, LONGEST_INSTRUCTION_NAME + 1).toLowerCase();
  return instructionNamed(lowerCase) ? `; instructions are in lower case: ${lowerCase}` : '';
}
