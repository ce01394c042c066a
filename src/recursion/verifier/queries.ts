// One pass for each query: its three rows are authenticated and combined, and the result is folded through FRI.
//
// The rows are read from initial RAM, at an address that the prover chooses. No instruction here writes to memory, so
// wherever they lie, the words that are hashed are the words that are weighted.
import { AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { RATE } from '../../hash/tip5-constants.js';
import { GENERATOR, rootOfUnity, type Felt } from '../../math/field.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS } from '../../stark/parameters.js';
import { asm, generatedSnippet, type Code, type Snippet } from '../../tasm/code.js';
import { inChunks, unrolled } from '../../tasm/fragments.js';
import { absorbBlocks, absorbFixedRange, pushPadding } from '../../tasm/hashing.js';
import { climb } from '../../tasm/merkle.js';
import { assertRoot, type Check } from './assertions.js';
import { foldFrom, pushLeaf, type FriShape } from './fri.js';
import { CELLS, elementAt, load } from './memory.js';
import { weightsOf } from './out-of-domain.js';

/**
 * The aux columns that lie in RAM: a whole number of blocks. The others are divined, and are hashed and weighted on the
 * stack, where a column takes 18 rows of the operand stack and spares 6 of RAM. The split levels those two tables. With
 * few queries the constraints count for more, and they lean on the stack.
 */
export function auxColumnsInRam(queries: number): number {
  return queries > 40 ? 20 : 40;
}

/** A query's words in RAM are the main row, the start of the aux row, and the quotient's row. */
function quotientOffset(auxInRam: number): number {
  return MAIN_COLUMNS + 3 * auxInRam;
}

/** Four elements, a pointer and a sum fill the 16 registers. */
const BATCH = 4;

/** `_ → _`: all queries of a proof whose trees have this depth. */
export function checkQueries(depth: number, shape: FriShape): Code {
  const auxInRam = auxColumnsInRam(shape.queries);
  const quotientWords = 3 * RANDOMIZED_SEGMENTS;
  const path = generatedSnippet('climb', asm`${climb(depth)} return`);
  // A squeeze leaves five spare words beneath the digest, and the index takes the place of the first.
  const authenticate = (indexDepth: number, check: Check, root: Felt): Code => asm`
    sponge_squeeze dup ${indexDepth + RATE} swap 6 pop 1
    call ${path} ${assertRoot(check, root)} pop 5`;
  const queries = generatedSnippet(
    'queries',
    asm`
      pick 1 read_mem 1 addi 2 place 2
      split pick 1 pop 1 push ${2 ** depth - 1} and
      dup 0 push ${rootOfUnity(2 ** depth)} pow push ${GENERATOR} mul
      // _ *index_word *rows index x
      call ${absorbRow(0, MAIN_COLUMNS)} ${authenticate(1, 'mainRoot', CELLS.mainRoot)}
      call ${absorbRow(quotientOffset(auxInRam), quotientWords)} ${authenticate(1, 'quotientRoot', CELLS.quotientRoot)}
      call ${absorbAuxRow(auxInRam)} ${authenticate(4, 'auxRoot', CELLS.auxRoot)}
      call ${combineRows(auxInRam)}
      ${pushLeaf(4)} call ${path} ${assertRoot('combination', CELLS.friRounds[depth].root)} pop 1
      pick 3 invert place 3 call ${foldFrom(depth, shape)}
      addi ${quotientOffset(auxInRam) + quotientWords}
      dup 1 push ${CELLS.indexWords + BigInt(shape.queries)} eq skiz return
      recurse`,
  );
  return asm`push ${CELLS.indexWords} divine 1 call ${queries} pop 2`;
}

/** `_ *rows index x → _ *rows index x`, with a fresh sponge that has absorbed one row. */
function absorbRow(offset: number, words: number): Snippet {
  return generatedSnippet('absorb_row', asm`sponge_init dup 2 addi ${offset} ${absorbFixedRange(words)} return`);
}

/**
 * `_ *rows index x → _ *rows index x [sum]`: `absorbRow` for the aux row, with the weighted sum of its divined columns.
 * They come from last to first, and pile up beneath the sum until all are weighted.
 */
function absorbAuxRow(auxInRam: number): Snippet {
  const divined = AUX_COLUMNS - auxInRam;
  const batches = Array.from({ length: Math.ceil(divined / BATCH) }, (_, batch) =>
    weighBatch(Math.min(BATCH, divined - BATCH * batch)),
  );
  const body = asm`
    sponge_init dup 2 addi ${MAIN_COLUMNS} ${absorbBlocks((3 * auxInRam) / RATE)} pop 1
    ${pushPadding(3 * AUX_COLUMNS)}
    push ${weightsOf('segments') - 1n} push 0 push 0 push 0
    ${batches}
    pick 3 pop 1
    ${unrolled(Math.floor((3 * divined) / RATE) + 1, asm`place 12 place 12 place 12 sponge_absorb`)}
    return`;
  return generatedSnippet('absorb_aux_row', body);
}

/** `_ *weight [sum] → _ [elements] *weight′ [sum′]`, where the pointer is at a weight's last word, and moves down. */
function weighBatch(count: number): Code {
  const words = 3 * count;
  const terms = Array.from({ length: count }, (_, element) => {
    const copy = unrolled(3, asm`dup ${3 + words - 3 * element}`);
    return asm`${copy} pick 6 read_mem 3 place 9 xx_mul xx_add`;
  });
  return asm`${inChunks(words, (chunk) => asm`divine ${chunk}`)} ${unrolled(4, asm`pick ${words + 3}`)} ${terms}`;
}

/** `_ *rows index x [sum] → _ *rows index x [value]`: what FRI's first codeword must hold at x. */
function combineRows(auxInRam: number): Snippet {
  const deepWeights = elementAt(weightsOf('segments'), RANDOMIZED_SEGMENTS);
  /** `_ x [other] [fₖ(x)] → _ x [other] [deepₖ·(fₖ(x) − fₖ(zₖ))/(x − zₖ)]` */
  const deepTerm = (term: number): Code => asm`
    ${load(elementAt(CELLS.negatedValues, term))} xx_add
    ${load(elementAt(CELLS.negatedPoints, term))} dup 9 add x_invert xx_mul
    ${load(elementAt(deepWeights, term))} xx_mul`;
  const segmentsFrom = (first: number): Code => asm`
    push 0 push 0 push 0 push ${elementAt(weightsOf('segments'), first)} dup 9 addi ${quotientOffset(auxInRam) + 3 * first}
    ${unrolled(QUOTIENT_SEGMENTS, asm`xx_dot_step`)} pop 2`;
  return generatedSnippet(
    'combine_rows',
    asm`
      push ${weightsOf('main')} dup 6
      ${unrolled(MAIN_COLUMNS, asm`xb_dot_step`)} ${unrolled(auxInRam, asm`xx_dot_step`)} pop 2
      dup 2 dup 2 dup 2 ${deepTerm(0)}
      pick 5 pick 5 pick 5 ${deepTerm(1)} xx_add
      ${segmentsFrom(0)} ${deepTerm(2)} xx_add
      ${segmentsFrom(1)} ${deepTerm(3)} xx_add
      return`,
  );
}
