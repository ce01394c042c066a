// Pieces that the generated assembly shares. In a contract, the top of the stack is on the right.
import { MAX_COUNT } from '../isa/instructions.js';
import { asm, generatedSnippet, type Code, type Snippet } from './code.js';
import { INDICATOR_BOUND } from './types.js';

/** The `error_id` of each assertion in generated code. Where `tasm-lib` makes the same check, it has the same id. */
export const ERROR_IDS = Object.freeze({
  outOfPages: 70,
  fieldSizeTooLarge: 180,
  fieldSizeWrong: 181,
  fieldStart: 182,
  destructure: 183,
  fieldPointer: 184,
  fieldWithSize: 185,
  optionTag: 200,
  elementSizeTooLarge: 210,
  elementSizeWrong: 211,
  listTooLong: 212,
  leafIndexTooLarge: 900,
  merkleRootWrong: 901,
  overflow: 910,
  underflow: 911,
} as const);

/** Repeats an instruction that takes at most 5 words, for any number of them. */
export function inChunks(words: number, instruction: (count: number) => Code): Code[] {
  const chunks = Math.ceil(words / MAX_COUNT);
  return Array.from({ length: chunks }, (_, chunk) => instruction(Math.min(MAX_COUNT, words - chunk * MAX_COUNT)));
}

/** `_ x → _ (x + amount)` */
export function advance(amount: number): Code {
  return amount === 0 ? asm`` : asm`addi ${amount}`;
}

/** `_ *last_word → _ [value]`, with the value's first word on top. */
export function readDownwards(words: number): Code {
  return asm`${inChunks(words, (count) => asm`read_mem ${count}`)} pop 1`;
}

/** `_ [value] *first_word → _ *end` */
export function writeUpwards(words: number): Code {
  return asm`${inChunks(words, (count) => asm`write_mem ${count}`)}`;
}

/** `_ *word → _ *next_word word` */
export function takeWord(): Code {
  return asm`read_mem 1 addi 2 pick 1`;
}

/** `_ *indicator → _ *next_word indicator`. Crashes with `errorId` unless the indicator is below 2^28. */
export function takeIndicator(errorId: number): Code {
  // `lt` alone would crash on 2^32 and more, but with no id.
  return asm`
    ${takeWord()}
    dup 0 split push ${INDICATOR_BOUND} pick 1 lt
    pick 1 push 0 eq mul
    assert error_id ${errorId}`;
}

/** A snippet that runs `step` as many times as the register `counter` says, counting it down to 0. */
export function countdown(role: string, counter: number, step: Code): Snippet {
  return generatedSnippet(
    role,
    asm`
      dup ${counter} push 0 eq skiz return
      ${step}
      pick ${counter} addi -1 place ${counter}
      recurse`,
  );
}

/** `code`, written out `count` times. */
export function unrolled(count: number, code: Code): Code {
  return asm`${Array.from({ length: count }, () => code)}`;
}

const RUN_LENGTH = 16;

/** Runs `code` a fixed number of times, through subroutines of 16 runs each, so that no counter lies on the stack. */
export function repeated(count: number, code: Code): Code {
  if (count < 2 * RUN_LENGTH) return unrolled(count, code);
  const run = generatedSnippet('repeat', asm`${unrolled(RUN_LENGTH, code)} return`);
  return asm`${repeated(Math.floor(count / RUN_LENGTH), asm`call ${run}`)} ${unrolled(count % RUN_LENGTH, code)}`;
}
