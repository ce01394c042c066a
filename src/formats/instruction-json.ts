import {
  argumentRange,
  instructionNamed,
  INSTRUCTIONS,
  type ArgumentKind,
  type Instruction,
} from '../isa/instructions.js';
import type { Felt } from '../math/field.js';
import { quote } from '../quote.js';
import type { JsonReader } from './json-reader.js';
import type { JsonValue } from './json-writer.js';
import { nearestWord } from './spelling.js';

/** An instruction is `"Halt"`, or with an argument `{"Push":7}`, `{"Pop":"N2"}` or `{"Dup":"ST0"}`. */
export interface InstructionEntry {
  readonly instruction: Instruction;
  readonly argument?: Felt;
}

const ARGUMENT_PREFIXES: Partial<Record<ArgumentKind, string>> = { count: 'N', register: 'ST' };

let byVariant: Map<string, Instruction> | undefined;

/** The name of the instruction's variant in the crate's enum. */
function variantOf(name: string): string {
  return name === 'addi' ? 'AddI' : name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function instructionValue({ instruction, argument }: InstructionEntry): JsonValue {
  const variant = variantOf(instruction.name);
  if (argument === undefined) return variant;
  const prefix = ARGUMENT_PREFIXES[instruction.argument];
  return { [variant]: prefix ? `${prefix}${argument}` : argument };
}

export function readInstruction(json: JsonReader): InstructionEntry {
  if (json.peek() !== '{') {
    const variant = json.string('an instruction');
    const instruction = findVariant(json, variant);
    return instruction.size === 1 ? { instruction } : json.fail(`${variant} needs an argument`);
  }
  let entry: InstructionEntry | undefined;
  json.entries((variant) => {
    if (entry) json.fail('expected one instruction in this object, got a second');
    const instruction = findVariant(json, variant);
    if (instruction.size === 1) json.fail(`${variant} takes no argument: write it as a string`);
    entry = { instruction, argument: readArgument(json, instruction.argument) };
  });
  return entry ?? json.fail('expected an instruction, got an empty object');
}

function findVariant(json: JsonReader, variant: string): Instruction {
  byVariant ??= new Map(Object.keys(INSTRUCTIONS).map((name) => [variantOf(name), instructionNamed(name)!]));
  const instruction = byVariant.get(variant);
  if (instruction) return instruction;
  const nearest = nearestWord(variant, [...byVariant.keys()]);
  return json.fail(`unknown instruction ${quote(variant)}${nearest ? `: did you mean "${nearest}"?` : ''}`);
}

function readArgument(json: JsonReader, kind: ArgumentKind): Felt {
  const prefix = ARGUMENT_PREFIXES[kind];
  if (!prefix) return json.felt();
  const [least, greatest] = argumentRange(kind);
  const text = json.string();
  const digits = text.startsWith(prefix) ? text.slice(prefix.length) : '';
  const argument = /^\d\d?$/.test(digits) ? BigInt(digits) : -1n;
  if (argument >= least && argument <= greatest) return argument;
  return json.fail(`expected "${prefix}${least}" to "${prefix}${greatest}", got ${quote(text)}`);
}
