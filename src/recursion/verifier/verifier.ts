// The STARK verifier as assembly, generated for known security options. Its steps are those of src/stark/verifier/verify.ts.
import { CONSTRAINT_COUNT, SAMPLED_CHALLENGES } from '../../air/layout.js';
import { deriveParameters, maxLog2PaddedHeight, type SecurityOptions } from '../../stark/parameters.js';
import { asm, generatedSnippet, type Code, type Snippet } from '../../tasm/code.js';
import { absorbRange } from '../../tasm/hashing.js';
import { assertEqualElements, assertTrue } from './assertions.js';
import { deriveChallenges, validatedClaimSize } from './claim.js';
import { finishCommitments, receiveFriRoots, type FriShape } from './fri.js';
import { CELLS, COMBINATION_WEIGHTS } from './memory.js';
import { combineOutOfDomainRows, describeTrace, evaluateQuotients, receiveOutOfDomainRows } from './out-of-domain.js';
import { checkQueries } from './queries.js';
import { absorbHeight, receiveRoot, sample } from './transcript.js';

/**
 * Names the words that this folder and the programs of chains and aggregates come to. Stored links and aggregates verify
 * against their digests, so a change of one word is a new version, beside this one. Tests pin the digests.
 */
export const GENERATOR_VERSION = 1;

/** The log2 of the padded heights that a verifier takes, both ends included. */
export interface HeightRange {
  readonly least: number;
  readonly greatest: number;
}

/** The lookup table alone has 2^8 rows, and 2^24 is the engine's default limit. */
export function usualHeights(security: SecurityOptions): HeightRange {
  return { least: 8, greatest: Math.min(24, maxLog2PaddedHeight(security)) };
}

export function friShapeOf(security: SecurityOptions): FriShape {
  const { collinearityChecks, friLength, friRounds } = deriveParameters(security, 0);
  const lastDepth = Math.log2(friLength) - friRounds;
  return { queries: collinearityChecks, lastDepth, maxCoefficients: 2 ** (lastDepth - security.log2ExpansionFactor) };
}

/** `_ *claim → _`: crashes unless the secret input goes on with a proof of that claim. It resets the sponge. */
export function verifierSnippet(security: SecurityOptions, { least, greatest }: HeightRange): Snippet {
  const shape = friShapeOf(security);

  // 3. At a random point outside the domain, the constraints give the quotient.
  const checkQuotient = subroutine(
    'check_quotient',
    asm`
      call ${evaluateQuotients()} ${assertEqualElements('constraints')}
      ${sample(COMBINATION_WEIGHTS, CELLS.combinationWeights)} ${combineOutOfDomainRows()}`,
  );
  const finish = subroutine('finish_commitments', finishCommitments(shape));

  // `_ 0 height → _ 1 height`: all that depends on the height.
  const branches = Array.from({ length: greatest - least + 1 }, (_, index) => {
    const { traceLength, friLength } = deriveParameters(security, least + index);
    const depth = Math.log2(friLength);
    const branch = asm`
      ${describeTrace(traceLength)} call ${checkQuotient}
      // 4. FRI's commitments.
      ${receiveFriRoots(depth, shape)} call ${finish}
      // 5 and 6. At each query the committed rows combine to FRI's first codeword, which folds to its last.
      ${checkQueries(depth, shape)}
      pick 1 addi 1 place 1`;
    return asm`dup 0 push ${least + index} eq skiz call ${subroutine(`height_${least + index}`, branch)}`;
  });

  return subroutine(
    'verify',
    asm`
      // 1. The claim and the height.
      sponge_init dup 0 dup 0 call ${validatedClaimSize()} call ${absorbRange()}
      divine 1 dup 0 ${absorbHeight()} place 1
      call ${receiveCommitments()}
      push 0 place 1 ${branches} pop 1 ${assertTrue('height')}`,
  );
}

/** `_ *claim → _` */
function receiveCommitments(): Snippet {
  // 2. The commitments to the three tables, the randomness between them, and their rows at a random point.
  return subroutine(
    'receive_commitments',
    asm`
      ${receiveRoot(CELLS.mainRoot)} ${sample(SAMPLED_CHALLENGES, CELLS.challenges)} ${deriveChallenges()}
      ${receiveRoot(CELLS.auxRoot)} ${sample(CONSTRAINT_COUNT, CELLS.quotientWeights)}
      ${receiveRoot(CELLS.quotientRoot)} ${sample(1, CELLS.point)}
      ${receiveOutOfDomainRows()}`,
  );
}

function subroutine(role: string, body: Code): Snippet {
  return generatedSnippet(role, asm`${body} return`);
}
