import { argumentError } from '../arguments.js';
import { TritonError } from '../errors.js';
import { digestAt, type Digest } from '../hash/digest.js';
import { RATE, STATE_WORDS } from '../hash/tip5-constants.js';
import { shortened } from '../quote.js';
import { absorbBlocks } from '../hash/permutation.js';
import { argumentRange, instructionWithOpcode } from './instructions.js';

/** Names a range of the operand stack for a debugger: `hint name: Type = stack[start..start + length]`. */
export interface TypeHint {
  readonly variableName: string;
  readonly typeName?: string;
  readonly start: bigint;
  readonly length: bigint;
}

/** An assembled program, as plain data. Only `words` enter its digest; the rest is keyed by address, for people. */
export interface Program {
  /** Each instruction's opcode, followed by its argument if it takes one. */
  readonly words: BigUint64Array;
  readonly labels: ReadonlyMap<number, string>;
  /** The instructions that a `break` precedes. */
  readonly breakpoints: ReadonlySet<number>;
  readonly typeHints: ReadonlyMap<number, readonly TypeHint[]>;
  /** The `error_id` of each assertion that has one. */
  readonly errorIds: ReadonlyMap<number, bigint>;
  /** The line of each word, if the program was assembled from text. */
  readonly sourceLines?: Uint32Array;
}

/** Marks the words of `opcodesOf` that are arguments. */
export const NO_OPCODE = 0xff;

/** The opcode at each address. Throws unless the words are whole instructions with legal arguments. */
export function opcodesOf({ words }: Program): Uint8Array {
  const opcodes = new Uint8Array(words.length).fill(NO_OPCODE);
  for (let address = 0; address < words.length;) {
    const instruction = instructionWithOpcode(Number(words[address]));
    if (!instruction) throw malformed(address, 'an opcode', words[address]);
    if (instruction.size === 2) {
      const [least, greatest] = argumentRange(instruction.argument);
      const argument = words.at(address + 1);
      if (argument === undefined || argument < least || argument > greatest) {
        throw malformed(address + 1, `an argument of ${instruction.name} from ${least} to ${greatest}`, argument);
      }
    }
    opcodes[address] = instruction.opcode;
    address += instruction.size;
  }
  return opcodes;
}

function malformed(address: number, expected: string, word: bigint | undefined): TritonError {
  const got = word ?? 'the end of the program';
  return argumentError(`program, word ${address}`, `expected ${expected}, got ${got}`, { address });
}

/** The words as the sponge absorbs them: followed by a 1, and by zeros up to a multiple of the rate. */
export function paddedWords({ words }: Program): BigUint64Array {
  const padded = new BigUint64Array((Math.floor(words.length / RATE) + 1) * RATE);
  padded.set(words);
  padded[words.length] = 1n;
  return padded;
}

/** The digest by which a claim names the program. */
export function programDigest(program: Program): Digest {
  const sponge = new BigUint64Array(STATE_WORDS);
  absorbBlocks(sponge, paddedWords(program));
  return digestAt(sponge, 0);
}

/** Generated labels spell out whole types, and reach some hundred characters. */
const LONGEST_SHOWN_LABEL = 4096;

/** The label at an address, or a name made from the address. It is safe to print, though JSON allows any text in it. */
export function labelAt(program: Program, address: number | bigint): string {
  return shortened(program.labels.get(Number(address)) ?? `address_${address}`, LONGEST_SHOWN_LABEL);
}
