// Tip5's sponge over memory. The padding is made on the stack, so no word beside the range is read, and none is written.
import { RATE } from '../hash/tip5-constants.js';
import { asm, generatedSnippet, type Code, type Snippet } from './code.js';
import { countdown, readDownwards, unrolled } from './fragments.js';

/** `_ *words count → _`: pads a range of memory, and absorbs it into the sponge. The count is a u32. */
export function absorbRange(): Snippet {
  return generatedSnippet(
    'absorb_range',
    asm`
      push ${RATE} pick 1 div_mod place 2    // _ rest *words blocks
      push 0 push 0 push 0 push 0 pick 5
      call ${countdown('absorb_blocks', 5, asm`sponge_absorb_mem`)}
      place 5 pop 5
      dup 1 add addi -1                      // _ rest *last_word
      dup 1 push -1 mul addi ${RATE - 1}
      call ${countdown('pad_block', 0, asm`push 0 place 3`)}
      pop 1 push 1 place 2                   // _ [padding] rest *last_word
      call ${countdown('fill_block', 1, asm`read_mem 1 pick 1 place 2`)}
      pop 2 sponge_absorb
      return`,
  );
}

/** `_ *words count → _ [digest]`: the `hashVarlen` of a range of memory. It resets the sponge. */
export function hashRange(): Snippet {
  return generatedSnippet(
    'hash_range',
    asm`sponge_init call ${absorbRange()} sponge_squeeze ${unrolled(5, asm`pick 9`)} pop 5 return`,
  );
}

/** `_ *words → _ *end`: absorbs whole blocks. The instruction overwrites the four registers beneath its pointer. */
export function absorbBlocks(blocks: number): Code {
  return asm`push 0 push 0 push 0 push 0 pick 4 ${unrolled(blocks, asm`sponge_absorb_mem`)} place 4 pop 4`;
}

/** `_ → _ [padding]`: what fills the last block of `words` words. */
export function pushPadding(words: number): Code {
  return asm`${unrolled(RATE - 1 - (words % RATE), asm`push 0`)} push 1`;
}

/** `_ *words → _`: `absorbRange` for a count that is known, in fewer cycles. */
export function absorbFixedRange(words: number): Code {
  const rest = words % RATE;
  return asm`
    ${absorbBlocks(Math.floor(words / RATE))}
    ${pushPadding(words)} pick ${RATE - rest} addi ${rest - 1} ${readDownwards(rest)}
    sponge_absorb`;
}
