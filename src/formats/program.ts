import { invalidArgument } from '../arguments.js';
import { assemble } from '../isa/assembler.js';
import { instructionWithOpcode } from '../isa/instructions.js';
import { ProgramBudget } from '../isa/program-budget.js';
import { NO_OPCODE, opcodesOf, type Program, type TypeHint } from '../isa/program.js';
import { typeName } from '../quote.js';
import { WordList } from '../math/packed/word-list.js';
import { isBuiltIn } from '../realm.js';
import { readJsonFile } from './file-kind.js';
import { instructionValue, readInstruction, type InstructionEntry } from './instruction-json.js';
import type { JsonReader } from './json-reader.js';
import { writeJson, type JsonValue } from './json-writer.js';
import { decodeText, type FileContent, type FileLimits } from './text.js';

const GREATEST_U64 = 2n ** 64n - 1n;
const GREATEST_I128 = 2n ** 127n - 1n;

/** Reads the JSON that the crate writes for a program. Labels and debug information may be left out. */
export function programFromJson(content: FileContent, limits?: FileLimits): Program {
  return readJsonFile('program', content, limits, readProgram);
}

export function programToJson(program: string | Program): string {
  return writeJson(programValue(toProgram(program)));
}

/** A user's program: assembly source, or one that is already assembled. */
export function toProgram(value: unknown, place = 'program', limits?: FileLimits): Program {
  if (typeof value === 'string') return assemble(decodeText(value, limits), limits);
  const { words, labels, breakpoints, typeHints, errorIds } = (value ?? {}) as Partial<Program>;
  const hasMaps = [labels, typeHints, errorIds].every((map) => isBuiltIn(map, 'Map'));
  if (isBuiltIn(words, 'BigUint64Array') && hasMaps && isBuiltIn(breakpoints, 'Set')) return value as Program;
  throw invalidArgument(place, 'assembly source or an assembled program', typeName(value));
}

export function readProgram(json: JsonReader): Program {
  const budget = new ProgramBudget(json.limits);
  const annotation = <T>(read: () => T): T => {
    budget.addAnnotation();
    return read();
  };
  const byAddress = <T>(read: () => T): Map<number, T> => json.numberMap(json.limits.maxProgramWords, read);
  const readHints = (): TypeHint[] => {
    const hints = json.array(() => annotation(() => readTypeHint(json)));
    // V8 gives an array that grew by pushing room for 17 elements, so a million short ones are copied to their size.
    return hints.length > 0 ? hints.slice() : annotation(() => hints);
  };
  const program = json.object(
    {
      instructions: () => readWords(json, budget),
      address_to_label: () => byAddress(() => annotation(() => json.string())),
      debug_information: () =>
        json.object({
          breakpoints: () => readMarks(json),
          type_hints: () => byAddress(readHints),
          assertion_context: () => byAddress(() => annotation(() => readErrorId(json))),
        }),
    },
    ['instructions'],
  );
  const debug = program.debug_information;
  const breakpoints = new Set<number>();
  const words = program.instructions;
  const marks = debug?.breakpoints ?? [];
  for (let address = 0; address < Math.min(words.length, marks.length); address += sizeAt(words, address)) {
    if (marks[address]) annotation(() => breakpoints.add(address));
  }
  return {
    words,
    labels: program.address_to_label ?? new Map(),
    breakpoints,
    typeHints: debug?.type_hints ?? new Map(),
    errorIds: debug?.assertion_context ?? new Map(),
  };
}

function sizeAt(words: BigUint64Array, address: number): number {
  return instructionWithOpcode(Number(words[address]))!.size;
}

/** A 1 for each `true`, and then zeros. */
function readMarks(json: JsonReader): Uint8Array {
  let marks = new Uint8Array();
  json.elements((index) => {
    if (!json.boolean()) return;
    if (index >= marks.length) {
      const longer = new Uint8Array(2 * index + 1);
      longer.set(marks);
      marks = longer;
    }
    marks[index] = 1;
  });
  return marks;
}

/** The list has an entry for each word, so an instruction with an argument stands in it twice. */
function readWords(json: JsonReader, budget: ProgramBudget): BigUint64Array {
  const words = new WordList();
  let awaited: InstructionEntry | undefined;
  const twice = 'an instruction with an argument must be listed twice';
  json.elements((address) => {
    budget.checkWords(address + 1);
    const entry = readInstruction(json);
    const first = awaited;
    if (first && (entry.instruction !== first.instruction || entry.argument !== first.argument)) {
      json.fail(`expected the entry before this one again: ${twice}`);
    }
    awaited = !first && entry.instruction.size === 2 ? entry : undefined;
    words.push(first?.argument ?? BigInt(entry.instruction.opcode));
  });
  if (awaited) json.fail(`the last entry is there once: ${twice}`);
  return words.words.slice(0, words.length);
}

function readTypeHint(json: JsonReader): TypeHint {
  const hint = json.object(
    {
      starting_index: () => json.integer(0n, GREATEST_U64),
      length: () => json.integer(0n, GREATEST_U64),
      type_name: () => json.nullable(() => json.string()),
      variable_name: () => json.string(),
    },
    ['starting_index', 'length', 'variable_name'],
  );
  return {
    variableName: hint.variable_name,
    typeName: hint.type_name,
    start: hint.starting_index,
    length: hint.length,
  };
}

function readErrorId(json: JsonReader): bigint {
  return json.object({ ID: () => json.integer(-GREATEST_I128 - 1n, GREATEST_I128) }, ['ID']).ID;
}

export function programValue(program: Program): JsonValue {
  const instructions: JsonValue[] = [];
  const breakpoints: boolean[] = [];
  opcodesOf(program).forEach((opcode, address) => {
    if (opcode === NO_OPCODE) return;
    const instruction = instructionWithOpcode(opcode)!;
    const argument = instruction.size === 2 ? program.words[address + 1] : undefined;
    const value = instructionValue({ instruction, argument });
    for (let word = 0; word < instruction.size; word++) {
      instructions.push(value);
      breakpoints.push(program.breakpoints.has(address));
    }
  });
  return {
    instructions,
    address_to_label: program.labels,
    debug_information: {
      breakpoints,
      type_hints: new Map(Array.from(program.typeHints, ([address, hints]) => [address, hints.map(typeHintValue)])),
      assertion_context: new Map(Array.from(program.errorIds, ([address, id]) => [address, { ID: id }])),
    },
  };
}

function typeHintValue(hint: TypeHint): JsonValue {
  return {
    starting_index: hint.start,
    length: hint.length,
    type_name: hint.typeName ?? null,
    variable_name: hint.variableName,
  };
}
