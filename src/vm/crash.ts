import { TritonError } from '../errors.js';
import { instructionWithOpcode } from '../isa/instructions.js';
import { labelAt, NO_OPCODE, type Program } from '../isa/program.js';
import type { Felt } from '../math/field.js';
import { shortened } from '../quote.js';

const LONGEST_INSTRUCTION = 100;

/** The causes have the names that `triton-vm` gives them. No explanation quotes a value: any of them may be secret. */
const EXPLANATIONS = {
  AssertionFailed: 'assertion failed: the top of the stack is not 1',
  VectorAssertionFailed: 'vector assertion failed: the top two digests on the stack differ',
  InverseOfZero: 'zero has no inverse',
  DivisionByZero: 'division by zero',
  LogarithmOfZero: 'zero has no logarithm',
  FailedU32Conversion: 'an operand is not a u32',
  TooShallow: 'the operand stack would become too shallow: it must keep 16 words',
  JumpStackIsEmpty: 'the jump stack is empty: there is no call to return from or to repeat',
  InstructionPointerOverflow: 'the instruction pointer left the program; is a halt or a return missing?',
  SpongeNotInitialized: 'the sponge is not initialized; sponge_init must come first',
  EmptyPublicInput: 'the public input is exhausted',
  EmptySecretInput: 'the secret input is exhausted: too few individual tokens',
  EmptySecretDigestInput: 'the secret input is exhausted: too few digests',
} as const;

export type CrashCause = keyof typeof EXPLANATIONS;

/** The VM when it has halted, or just before the instruction that crashed. It holds secret input. */
export interface VmState {
  /** The top comes first. */
  readonly stack: readonly Felt[];
  /** The label of each call that has not returned, the innermost first. */
  readonly callStack: readonly string[];
  readonly ram: ReadonlyMap<Felt, Felt>;
  readonly sponge?: readonly Felt[];
  readonly output: readonly Felt[];
}

/** The details of a VM_CRASH. */
export type CrashDetails = {
  readonly cause: CrashCause;
  readonly cycle: number;
  /** Of the instruction, in the program. */
  readonly address: number;
  /** As assembly. Absent when there is no instruction at the address. */
  readonly instruction?: string;
  /** Present when the program was assembled from text. */
  readonly line?: number;
  /** Present when an assertion with an `error_id` failed. */
  readonly errorId?: bigint;
  /** Present only when the caller asked for it. */
  readonly state?: VmState;
};

/** Where a crash happened. `opcode` is that of the instruction at `address`, if there is one. */
interface CrashSite {
  readonly program: Program;
  readonly cycle: number;
  readonly address: number;
  readonly opcode: number;
}

export function crashError(cause: CrashCause, site: CrashSite, state: VmState | undefined): TritonError {
  const { program, cycle, address } = site;
  const instruction = instructionText(site);
  const line = program.sourceLines?.[address];
  const isAssertion = cause === 'AssertionFailed' || cause === 'VectorAssertionFailed';
  const errorId = isAssertion ? program.errorIds.get(address) : undefined;
  const details: CrashDetails = {
    cause,
    cycle,
    address,
    ...(instruction && { instruction }),
    ...(line && { line }),
    ...(errorId !== undefined && { errorId }),
    ...(state && { state }),
  };
  const what = instruction ? `, at instruction \`${shortened(instruction, LONGEST_INSTRUCTION)}\`` : '';
  const where = line ? `line ${line}, address ${address}` : `address ${address}`;
  const id = errorId === undefined ? '' : ` (error id ${errorId})`;
  const message = `the VM crashed in cycle ${cycle}${what} (${where}): ${explain(cause, site)}${id}`;
  return new TritonError('VM_CRASH', message, details);
}

/** Only a call, which JSON can aim anywhere, leads to an address within the program that has no opcode. */
function explain(cause: CrashCause, { program, address, opcode }: CrashSite): string {
  if (opcode !== NO_OPCODE || address >= program.words.length) return EXPLANATIONS[cause];
  const { name } = instructionWithOpcode(Number(program.words[address - 1]))!;
  return `a call leads into an argument: this word belongs to the \`${name}\` at address ${address - 1}`;
}

export function instructionText({ program, address, opcode }: CrashSite): string | undefined {
  const instruction = instructionWithOpcode(opcode);
  if (instruction?.size !== 2) return instruction?.name;
  const argument = program.words[address + 1];
  return `${instruction.name} ${instruction.argument === 'address' ? labelAt(program, argument) : argument}`;
}
