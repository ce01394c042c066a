// Assembly that moves typed values. On the stack a value's first word is on top, as in `tasm-lib`. In input, output and
// memory its words are in the order of its encoding.
import { STACK_REGISTERS } from '../isa/instructions.js';
import { asm, type Code } from './code.js';
import { advance, countdown, inChunks, readDownwards, takeWord, writeUpwards } from './fragments.js';
import { stackSizeOf, type Type } from './types.js';
import { validatedSize } from './validated-size.js';

/** `_ → _ [value]`, from public input. For types of up to 16 words. */
export function readInput(type: Type): Code {
  return readStream(type, (count) => asm`read_io ${count}`);
}

/** `_ → _ [value]`, from secret input. For types of up to 16 words. Nothing checks that the words are in range. */
export function readSecret(type: Type): Code {
  return readStream(type, (count) => asm`divine ${count}`);
}

function readStream(type: Type, read: (count: number) => Code): Code {
  const words = stackSizeOf(type, 'type', STACK_REGISTERS);
  // The word read last lands on top. Picking ever deeper turns the value over.
  const turnOver = Array.from({ length: words - 1 }, (_, index) => asm`pick ${index + 1}`);
  return asm`${inChunks(words, read)} ${turnOver}`;
}

/** `_ [value] → _`, to the output. */
export function writeOutput(type: Type): Code {
  return asm`${inChunks(stackSizeOf(type, 'type'), (count) => asm`write_io ${count}`)}`;
}

/** `_ *value → _ [value]` */
export function readMemory(type: Type): Code {
  const words = stackSizeOf(type, 'type');
  return asm`${advance(words - 1)} ${readDownwards(words)}`;
}

/** `_ [value] *address → _ *end` */
export function writeMemory(type: Type): Code {
  return writeUpwards(stackSizeOf(type, 'type'));
}

/** `_ *value → _`: copies a value of any type from memory to the output, after validating its size. */
export function outputFromMemory(type: Type): Code {
  const copy = countdown('output_words', 1, asm`${takeWord()} write_io 1`);
  return asm`dup 0 ${validatedSize(type)} place 1 call ${copy} pop 2`;
}
