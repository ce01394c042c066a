import { SAMPLED_CHALLENGES } from '../air/layout.js';
import type { Claim } from '../codec/claim.js';
import { lookupByte } from '../hash/tip5-constants.js';
import { extension, type XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import type { Transcript } from './transcript.js';

/** Where, among the sampled challenges, the points of the four public evaluation arguments are. */
const POINT = { programDigest: 0, input: 1, output: 2, lookupTable: 54 };

/** The value at `point` of the monic polynomial that has these lower coefficients, highest first. */
function evaluationArgument(symbols: readonly Felt[], point: XFelt): XFelt {
  return symbols.reduce((sum, symbol) => extension.add(extension.mul(sum, point), [symbol, 0n, 0n]), extension.one);
}

/** The challenges of the aux table. */
export function sampleChallenges(transcript: Transcript, claim: Claim): XFelt[] {
  return deriveChallenges(transcript.sampleScalars(SAMPLED_CHALLENGES), claim);
}

/** The sampled challenges, and four more that tie the trace to the claim and to Tip5's lookup table. */
export function deriveChallenges(sampled: readonly XFelt[], claim: Claim): XFelt[] {
  const lookupTable = Array.from({ length: 256 }, (_, byte) => BigInt(lookupByte(byte)));
  return [
    ...sampled,
    evaluationArgument(claim.input, sampled[POINT.input]),
    evaluationArgument(claim.output, sampled[POINT.output]),
    evaluationArgument(lookupTable, sampled[POINT.lookupTable]),
    evaluationArgument(claim.programDigest, sampled[POINT.programDigest]),
  ];
}
