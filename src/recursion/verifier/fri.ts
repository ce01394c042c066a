// FRI. A round is named by the depth of its codeword's tree. The last depth follows from the security options alone, so a
// taller proof only starts earlier in the same chain of subroutines.
import { base, P, rootOfUnity } from '../../math/field.js';
import { asm, generatedSnippet, type Code, type Snippet } from '../../tasm/code.js';
import { countdown, repeated } from '../../tasm/fragments.js';
import { absorbRange } from '../../tasm/hashing.js';
import { climb, merkleRoot } from '../../tasm/merkle.js';
import { xfelt } from '../../tasm/types.js';
import { assertEqualElements, assertRoot, assertTrue } from './assertions.js';
import { timesPoint } from './claim.js';
import { CELLS, load, store } from './memory.js';
import { raiseTo } from './out-of-domain.js';
import { divineToMemory, receiveRoot, sample, sampleIndexWords, tagOf } from './transcript.js';

const HALF = (P + 1n) / 2n;

/** The words of the last polynomial's message before its coefficients: kind, two sizes, count. */
const HEADER_WORDS = 4;

/** What FRI needs to know of the security options. */
export interface FriShape {
  readonly queries: number;
  readonly lastDepth: number;
  readonly maxCoefficients: number;
}

/** `_ → _`: the roots from this depth down to the last, and the challenge between each two. */
export function receiveFriRoots(depth: number, shape: FriShape): Code {
  const { root, halfChallenge } = CELLS.friRounds[depth];
  if (depth === shape.lastDepth) return receiveRoot(root);
  const round = asm`
    ${receiveRoot(root)}
    sponge_squeeze push ${HALF} xb_mul ${store(halfChallenge)} pop 5 pop 2
    ${receiveFriRoots(depth - 1, shape)}
    return`;
  return asm`call ${generatedSnippet('fri_roots', round)}`;
}

/**
 * `_ → _`: the last codeword and its polynomial, and then the queries' indices. The host compares codeword and polynomial
 * everywhere. Here they are compared at one point, sampled when the sponge holds both and all that the host samples.
 */
export function finishCommitments({ queries, lastDepth, maxCoefficients }: FriShape): Code {
  return asm`
    push ${CELLS.lastCodeword} dup 0 ${divineToMemory(3 * 2 ** lastDepth)} pop 1
    call ${merkleRoot(lastDepth, xfelt)} ${assertRoot('lastCodewordRoot', CELLS.friRounds[lastDepth].root)}
    ${receiveLastPolynomial(maxCoefficients)}
    ${sampleIndexWords(queries)}
    ${sample(1, CELLS.lastPoint)}
    ${evaluateLastPolynomial()} ${interpolateLastCodeword(2 ** lastDepth)}
    ${assertEqualElements('lastPolynomialMismatch')}`;
}

/** `_ → _ count` */
function receiveLastPolynomial(maxCoefficients: number): Code {
  // With no coefficients, the three words before the end are those of the header: 2, 1, 0.
  return asm`
    divine 1 push ${maxCoefficients + 1} dup 1 lt ${assertTrue('lastPolynomialDegree')}
    dup 0 dup 0 dup 0 push 3 mul addi 1 dup 0 addi 1 push ${tagOf('friPolynomial')}
    push ${CELLS.lastPolynomial} write_mem ${HEADER_WORDS}
    call ${countdown('divine_coefficients', 1, divineToMemory(3))}
    addi -1 read_mem 3 pop 1                 // _ count 0 [leading_coefficient]
    push 0 eq pick 1 push 0 eq mul pick 1 push 0 eq mul
    eq ${assertTrue('lastPolynomialLeadingZero')}
    push ${CELLS.lastPolynomial} dup 1 push 3 mul addi ${HEADER_WORDS} call ${absorbRange()}`;
}

/** `_ count → _ [value]` */
function evaluateLastPolynomial(): Code {
  return asm`
    dup 0 push 3 mul addi ${CELLS.lastPolynomial + BigInt(HEADER_WORDS - 1)}
    ${load(CELLS.lastPoint)} push 0 push 0 push 0
    call ${countdown('horner', 7, asm`${timesPoint()} pick 6 read_mem 3 place 9 xx_add`)}
    place 7 place 7 place 7 pop 5`;
}

/** `_ → _ [value]`: the interpolant of the cᵢ at r is (rⁿ − 1)/n · Σ cᵢ/(r·ω⁻ⁱ − 1). The sum runs from i = n − 1 to 0. */
function interpolateLastCodeword(length: number): Code {
  const term = generatedSnippet(
    'barycentric_term',
    asm`
      push ${rootOfUnity(length)} xb_mul     // _ *word [sum] [r·ω⁻ⁱ]
      dup 2 dup 2 dup 2 addi -1 x_invert
      pick 9 read_mem 3 place 12 xx_mul
      pick 8 pick 8 pick 8 xx_add place 5 place 5 place 5
      return`,
  );
  return asm`
    push ${CELLS.lastCodeword + BigInt(3 * length - 1)} push 0 push 0 push 0 ${load(CELLS.lastPoint)}
    ${repeated(length, asm`call ${term}`)}
    ${raiseTo(length)} addi -1 xx_mul push ${base.inverse(BigInt(length))} xb_mul
    pick 3 pop 1`;
}

/** `_ [value] → _ [value] index [leaf]`, where the index lies at `indexDepth`. A leaf is a value and two zeros. */
export function pushLeaf(indexDepth: number): Code {
  return asm`dup ${indexDepth} push 0 push 0 dup 5 dup 5 dup 5`;
}

/**
 * `_ index x⁻¹ [value] → _`: folds the value at x through every round from `depth` on, and compares it with the last
 * codeword. Every tree is climbed with the unreduced index, so that all share their rows of the u32 table. The path of −x
 * differs from that of x in its last step alone.
 */
export function foldFrom(depth: number, shape: FriShape): Snippet {
  if (depth === shape.lastDepth) {
    return generatedSnippet(
      'fri_end',
      asm`
        pick 4 push ${2 ** depth - 1} and push 3 mul addi ${CELLS.lastCodeword + 2n} read_mem 3 pop 1
        ${assertEqualElements('folding')}
        pop 1
        return`,
    );
  }
  const { root, halfChallenge } = CELLS.friRounds[depth];
  // With a at x and b at −x, the line through both is b + (a − b)·(α/2x + 1/2) at α.
  return generatedSnippet(
    'fri_round',
    asm`
      divine 3 ${pushLeaf(7)}
      ${climb(depth - 1)} pick 5 addi 1 place 5 merkle_step
      ${assertRoot('friRoot', root)} pop 1   // _ index x⁻¹ [a] [b]
      pick 5 pick 5 pick 5 dup 5 dup 5 dup 5 push -1 xb_mul xx_add
      ${load(halfChallenge)} dup 9 xb_mul addi ${HALF} xx_mul xx_add
      pick 3 dup 0 mul place 3
      call ${foldFrom(depth - 1, shape)}
      return`,
  );
}
