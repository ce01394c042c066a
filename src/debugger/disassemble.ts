import { argumentError } from '../arguments.js';
import { TritonError } from '../errors.js';
import { toProgram } from '../formats/program.js';
import { assemble, isLabel } from '../isa/assembler.js';
import { INSTRUCTIONS, instructionWithOpcode } from '../isa/instructions.js';
import { NameKeys } from '../isa/name-keys.js';
import { NO_OPCODE, opcodesOf, type Program, type TypeHint } from '../isa/program.js';
import { P } from '../math/field.js';

const INDENT = '    ';

/** An element this close to p is written as a negative number. */
const SMALL = 0x1_0000n;

/**
 * Assembly with the same digest, labels, hints, breakpoints and error ids. A name from JSON that assembly cannot spell
 * gives way to a made one. Throws INVALID_ARGUMENT for a call to where no label can stand.
 */
export function disassemble(given: Program | string): string {
  const program = toProgram(given);
  const { words, typeHints, breakpoints, errorIds } = program;
  const opcodes = opcodesOf(program);
  const labels = labelsOf(program, opcodes);
  const lines: string[] = [];
  for (let address = 0; address <= words.length; address++) {
    if (opcodes[address] === NO_OPCODE) continue;
    if (labels.has(address)) lines.push(`${labels.get(address)}:`);
    for (const hint of typeHints.get(address) ?? []) lines.push(...hintLines(hint));
    if (address === words.length) break;
    if (breakpoints.has(address)) lines.push(`${INDENT}break`);
    const { name, argument } = instructionWithOpcode(opcodes[address])!;
    const word = words[address + 1];
    if (argument === 'address') lines.push(`${INDENT}${name} ${labels.get(Number(word))}`);
    else if (argument !== 'none') lines.push(`${INDENT}${name} ${P - word <= SMALL ? word - P : word}`);
    else if (name.startsWith('assert') && errorIds.has(address))
      lines.push(`${INDENT}${name} error_id ${errorIds.get(address)}`);
    else lines.push(INDENT + name);
  }
  return lines.map((line) => `${line}\n`).join('');
}

/** A distinct name for each place that has a label or is called. */
function labelsOf({ words, labels }: Program, opcodes: Uint8Array): Map<number, string> {
  const isPlace = (address: number): boolean => address <= words.length && opcodes[address] !== NO_OPCODE;
  const names = new Map<number, string>();
  const keys = new NameKeys();
  const taken = new Set<string>();
  const take = (address: number, name: string): boolean => {
    if (!isLabel(name) || taken.size === taken.add(keys.keyOf(name)).size) return false;
    names.set(address, name);
    return true;
  };
  const unnamed = [...labels].filter(([address, name]) => isPlace(address) && !take(address, name)).map(([at]) => at);
  opcodes.forEach((opcode, address) => {
    if (opcode !== INSTRUCTIONS.call.opcode) return;
    const destination = words[address + 1];
    if (isPlace(Number(destination))) return void unnamed.push(Number(destination));
    const where = destination > words.length ? 'out of the program' : 'into an argument';
    throw argumentError('program', `the call at address ${address} leads ${where}, which assembly cannot express`, {
      address,
    });
  });
  for (const address of unnamed) {
    for (let tries = 0; !names.has(address); tries++) take(address, `address_${address}${tries ? `_${tries}` : ''}`);
  }
  return names;
}

/** As much of a hint as assembly can say: JSON allows any text in its names, and an empty range. */
function hintLines({ variableName, typeName, start, length }: TypeHint): string[] {
  const range = `stack[${start}${length === 1n ? '' : `..${start + length}`}]`;
  const line = (name: string, type?: string): string => `${INDENT}hint ${name}${type ? `: ${type}` : ''} = ${range}`;
  const name = hintIn(line(variableName))?.variableName === variableName ? variableName : 'unnamed';
  const typed = hintIn(line(name, typeName));
  if (typed) return [line(name, typed.typeName)];
  return hintIn(line(name)) ? [line(name)] : [];
}

function hintIn(line: string): TypeHint | undefined {
  try {
    return assemble(line).typeHints.get(0)?.[0];
  } catch (error) {
    if (error instanceof TritonError) return undefined;
    throw error;
  }
}
