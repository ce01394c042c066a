import { TritonError } from '../errors.js';
import { assemble } from '../isa/assembler.js';
import { instructionWithOpcode } from '../isa/instructions.js';
import { NO_OPCODE, opcodesOf, type Program, type TypeHint } from '../isa/program.js';
import { typeName } from '../quote.js';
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
  if (typeof value === 'string') return assemble(decodeText(value, limits));
  const { words, labels, breakpoints, typeHints, errorIds } = (value ?? {}) as Partial<Program>;
  const hasMaps = [labels, typeHints, errorIds].every((map) => map instanceof Map);
  if (words instanceof BigUint64Array && hasMaps && breakpoints instanceof Set) return value as Program;
  const message = `${place}: expected assembly source or an assembled program, got ${typeName(value)}`;
  throw new TritonError('INVALID_ARGUMENT', message, { place });
}

export function readProgram(json: JsonReader): Program {
  const program = json.object(
    {
      instructions: () => readWords(json),
      address_to_label: () => readByAddress(json, () => json.string()),
      debug_information: () =>
        json.object({
          breakpoints: () => json.array(() => json.boolean()),
          type_hints: () => readByAddress(json, () => json.array(() => readTypeHint(json))),
          assertion_context: () => readByAddress(json, () => readErrorId(json)),
        }),
    },
    ['instructions'],
  );
  const { words, starts } = program.instructions;
  const debug = program.debug_information;
  return {
    words,
    labels: program.address_to_label ?? new Map(),
    breakpoints: new Set(starts.filter((address) => debug?.breakpoints?.[address])),
    typeHints: debug?.type_hints ?? new Map(),
    errorIds: debug?.assertion_context ?? new Map(),
  };
}

/** The list has an entry for each word, so an instruction with an argument stands in it twice. */
function readWords(json: JsonReader): { words: BigUint64Array; starts: number[] } {
  const starts: number[] = [];
  let address = 0;
  let awaited: InstructionEntry | undefined;
  const twice = 'an instruction with an argument must be listed twice';
  const words = json.array(() => {
    const entry = readInstruction(json);
    const first = awaited;
    if (first && (entry.instruction !== first.instruction || entry.argument !== first.argument)) {
      json.fail(`expected the entry before this one again: ${twice}`);
    }
    if (!first) starts.push(address);
    address++;
    awaited = !first && entry.instruction.size === 2 ? entry : undefined;
    return first?.argument ?? BigInt(entry.instruction.opcode);
  });
  if (awaited) json.fail(`the last entry is there once: ${twice}`);
  return { words: BigUint64Array.from(words), starts };
}

function readByAddress<T>(json: JsonReader, read: () => T): Map<number, T> {
  return new Map(Array.from(json.map(read), ([address, value]) => [Number(address), value]));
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
