// Fiat-Shamir in the VM's one sponge. A message is divined into memory and absorbed from there: the copy that is hashed
// is the copy that is used.
import { RATE } from '../../hash/tip5-constants.js';
import { MAX_COUNT } from '../../isa/instructions.js';
import type { Felt } from '../../math/field.js';
import { ITEM_KINDS, type ItemKind } from '../../stark/proof-items.js';
import { asm, generatedSnippet, type Code } from '../../tasm/code.js';
import { repeated, unrolled } from '../../tasm/fragments.js';
import { absorbFixedRange, pushPadding } from '../../tasm/hashing.js';
import { CELLS } from './memory.js';

export function tagOf(kind: ItemKind): number {
  return ITEM_KINDS.indexOf(kind);
}

/** `_ *first_word → _ *end`: fills memory from the secret tokens, which `tokensForMemory` puts in order. */
export function divineToMemory(words: number): Code {
  const chunk = (count: number): Code => (count === 0 ? asm`` : asm`divine ${count} pick ${count} write_mem ${count}`);
  return asm`${repeated(Math.floor(words / MAX_COUNT), chunk(MAX_COUNT))} ${chunk(words % MAX_COUNT)}`;
}

/** The word divined last is on top, and so is written first: each chunk goes in reverse. */
export function tokensForMemory(words: ArrayLike<Felt>, chunkWords = MAX_COUNT): Felt[] {
  return Array.from({ length: words.length }, (_, index) => {
    const start = index - (index % chunkWords);
    return words[Math.min(start + chunkWords, words.length) - 1 - (index - start)];
  });
}

/** `_ → _`: takes a message of a fixed size into its cell, and absorbs it. */
export function receive(kind: ItemKind, words: number, cell: Felt): Code {
  const body = asm`
    push ${tagOf(kind)} dup 1 write_mem 1 ${divineToMemory(words)} pop 1
    ${absorbFixedRange(1 + words)}
    return`;
  return asm`push ${cell - 1n} call ${generatedSnippet('receive', body)}`;
}

export function receiveRoot(cell: Felt): Code {
  return receive('merkleRoot', 5, cell);
}

/** `_ log2_padded_height → _` */
export function absorbHeight(): Code {
  return asm`${pushPadding(2)} pick ${RATE - 2} push ${tagOf('log2PaddedHeight')} sponge_absorb`;
}

/** `_ → _`: samples extension elements into memory. */
export function sample(count: number, cell: Felt): Code {
  const block = asm`sponge_squeeze pick ${RATE} write_mem 5 write_mem 5`;
  return asm`push ${cell} ${repeated(Math.ceil((3 * count) / RATE), block)} pop 1`;
}

/** `_ [block] *next → _ *next′`: appends the words of a block other than p − 1, which would bias the indices. */
export function keepIndexWords(): Code {
  return unrolled(RATE, asm`dup 1 push -1 eq place 2 write_mem 1 pick 1 push -1 mul add`);
}

/** `_ → _`: samples a word for each query. Its low bits are the index. */
export function sampleIndexWords(count: number): Code {
  const blocks = generatedSnippet(
    'sample_indices',
    asm`
      sponge_squeeze pick ${RATE} ${keepIndexWords()}
      push ${count} dup 1 addi ${-CELLS.indexWords} lt skiz recurse
      return`,
  );
  return asm`push ${CELLS.indexWords} call ${blocks} pop 1`;
}
