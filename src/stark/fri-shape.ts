// FRI's messages, in order: the root of codeword 0; for each round, a challenge is sampled and the folded codeword's
// root is sent; the last codeword; its polynomial, interpolated as if the domain had no offset; then the query indices
// are sampled, and each of the `friQueries` gets a response. Leaves are not hashed: a value is padded with two zeros.
import { base, GENERATOR, rootOfUnity, type Felt } from '../math/field.js';
import type { Parameters } from './parameters.js';
import type { Transcript } from './transcript.js';

/** All that FRI needs of the parameters. */
export type FriShape = Pick<Parameters, 'friLength' | 'friRounds' | 'collinearityChecks' | 'log2ExpansionFactor'>;

/** The points offset·generator^i, for i below `length`. */
export interface FriDomain {
  readonly length: number;
  readonly offset: Felt;
  readonly generator: Felt;
}

/** The domain of the codeword after `round` foldings, each of which squares the points. */
export function friDomain({ friLength }: FriShape, round: number): FriDomain {
  const length = friLength / 2 ** round;
  return { length, offset: base.pow(GENERATOR, 2 ** round), generator: rootOfUnity(length) };
}

export function pointOf({ offset, generator }: FriDomain, index: number): Felt {
  return base.mul(offset, base.pow(generator, index));
}

/** Where the first codeword and the three tables are opened. Indices may repeat. */
export function sampleQueryIndices(transcript: Transcript, { friLength, collinearityChecks }: FriShape): number[] {
  return transcript.sampleIndices(friLength, collinearityChecks);
}

/** The leaves that one response reveals, of the codeword after `round` foldings. */
export interface FriQuery {
  readonly round: number;
  readonly indices: readonly number[];
}

/** First the queried points x of codeword 0, then the points −x of each codeword that is folded. */
export function friQueries({ friLength, friRounds }: FriShape, queryIndices: readonly number[]): FriQuery[] {
  const opposites = Array.from({ length: friRounds }, (_, round) => {
    const length = friLength / 2 ** round;
    return { round, indices: queryIndices.map((index) => (index + length / 2) % length) };
  });
  return [{ round: 0, indices: queryIndices }, ...opposites];
}
