import { invalidArgument } from '../arguments.js';
import { checkOptionNames } from '../formats/option-names.js';
import { STACK_REGISTERS } from '../isa/instructions.js';
import { asm, codeOf, generatedSnippet, Snippet, type Code } from './code.js';
import { advance, countdown, ERROR_IDS, inChunks, readDownwards, takeIndicator, writeUpwards } from './fragments.js';
import { PAGE_WORDS } from './static-memory.js';
import { shapeOf, stackSizeOf, type Type } from './types.js';

/** The deepest register that `pick` and `place` reach. It bounds both the number of lists and the size of a result. */
const REACH = STACK_REGISTERS - 1;

// The memory convention of `tasm-lib`: the word at address −1 counts the pages that are in use, from page 1.
const PAGE_COUNTER = -1;
const COUNTER_BITS = 31;

/** What `map` and `chainMap` apply to each element. */
export interface InnerFunction {
  readonly input: Type;
  /** Of a static size, up to 15 words. */
  readonly output: Type;
  /**
   * `_ [internal] [element] → _ [internal] [result]`, if the input has a static size, and else
   * `_ [internal] *element element_size → _ [internal] [result]`. Code needs no `return` at its end.
   */
  readonly body: Code | Snippet;
}

/** How many words lie between the inner function's argument and the stack of the caller, less its lists. */
export function internalRegisters(listCount = 1): number {
  if (!Number.isInteger(listCount) || listCount < 0 || listCount > REACH) {
    throw invalidArgument('listCount', `0 to ${REACH}`, String(listCount));
  }
  return listCount + 3;
}

/** `_ *list → _ *results`: applies a function to each element, from first to last, into a new list. */
export function map(inner: InnerFunction): Snippet {
  return chainMap(1, inner);
}

/** `_ [*list; listCount] → _ *results`: maps several lists into one, starting with the list on top of the stack. */
export function chainMap(listCount: number, inner: InnerFunction): Snippet {
  internalRegisters(listCount);
  const append = appender(inner);
  // A zero goes beneath the remaining lists for each that is done, so that the caller's values stay at one depth.
  const fillers = Math.max(listCount - 1, 0);
  const passes = Array.from({ length: listCount }, (_, done) => {
    const filler = done < fillers ? asm`push 0 place ${listCount - done}` : asm``;
    return asm`pick 1 call ${append} ${filler}`;
  });
  const dropFillers = fillers === 0 ? asm`` : asm`place ${fillers} ${inChunks(fillers, (count) => asm`pop ${count}`)}`;
  return generatedSnippet('map', asm`call ${listMaker()} ${passes} ${dropFillers} return`);
}

/**
 * `_ → _ *list`: an empty list, on a page of its own. The counter names the next free page, and untouched memory, where
 * it is 0, stands for page 1. Writing the counter leaves the address after it, 0, which serves as the list's length.
 */
function listMaker(): Snippet {
  return generatedSnippet(
    'new_list',
    asm`
      push ${PAGE_COUNTER} read_mem 1 addi 1 place 1
      push 1 dup 1 lt addi 1 add             // _ *counter new_counter
      push ${COUNTER_BITS} dup 1 log_2_floor lt
      assert error_id ${ERROR_IDS.outOfPages}
      dup 0 pick 2 write_mem 1               // _ new_counter 0
      pick 1 addi -1 push ${PAGE_WORDS} mul
      dup 0 place 2 write_mem 1 pop 1
      return`,
  );
}

/** `_ *results *list → _ *results`: appends the results for one list. */
function appender(inner: InnerFunction): Snippet {
  checkOptionNames(inner ?? null, ['input', 'output', 'body']);
  const { staticSize } = shapeOf(inner.input, 'input');
  const resultWords = stackSizeOf(inner.output, 'output', REACH);
  const body =
    inner.body instanceof Snippet ? inner.body : generatedSnippet('inner', asm`${codeOf(inner.body, 'body')} return`);

  // Each step starts and ends with _ *results remaining *source *target.
  const takeElement =
    staticSize === undefined
      ? asm`pick 1 ${takeIndicator(ERROR_IDS.elementSizeTooLarge)} dup 1 dup 1 add place 3`
      : asm`pick 1 ${advance(staticSize)} dup 0 place 2 addi -1 ${readDownwards(staticSize)}`;
  const step = asm`${takeElement} call ${body} pick ${resultWords} ${writeUpwards(resultWords)}`;

  return generatedSnippet(
    'map_list',
    asm`
      ${takeIndicator(ERROR_IDS.listTooLong)}
      place 1                                // _ *results count *source
      dup 2 read_mem 1 addi 2
      dup 1 push ${resultWords} mul add      // _ *results count *source old_count *target
      pick 1 dup 3 add dup 4 write_mem 1 pop 1
      call ${countdown('map_elements', 2, step)}
      pop 3
      return`,
  );
}
