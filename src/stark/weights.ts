import { AUX_COLUMNS, CONSTRAINT_COUNT, MAIN_COLUMNS } from '../air/layout.js';
import { extension, type XFelt } from '../math/extension.js';
import { RANDOMIZED_SEGMENTS } from './parameters.js';
import type { Transcript } from './transcript.js';

/** One weight for each constraint: initial, consistency, transition, terminal. */
export function sampleQuotientWeights(transcript: Transcript): XFelt[] {
  return transcript.sampleScalars(CONSTRAINT_COUNT);
}

/**
 * The weights of the codeword that FRI tests. With t the weighted sum of the main and aux columns, p that of the
 * segments 0 to 3 and r that of the segments 1 to 4, it is Σ deep[k]·(fₖ(x) − fₖ(zₖ))/(x − zₖ), where f = (t, t, p, r)
 * and zₖ are the `OutOfDomainPoints`.
 */
export interface CombinationWeights {
  readonly main: readonly XFelt[];
  readonly aux: readonly XFelt[];
  readonly segments: readonly XFelt[];
  readonly deep: readonly XFelt[];
}

const DEEP_TERMS = 4;

export function sampleCombinationWeights(transcript: Transcript): CombinationWeights {
  const weights = transcript.sampleScalars(MAIN_COLUMNS + AUX_COLUMNS + RANDOMIZED_SEGMENTS + DEEP_TERMS);
  return {
    main: weights.splice(0, MAIN_COLUMNS),
    aux: weights.splice(0, AUX_COLUMNS),
    segments: weights.splice(0, RANDOMIZED_SEGMENTS),
    deep: weights,
  };
}

/** Weights of extension columns, as weights of their words: w·(a + bx + cx²) = w·a + wx·b + wx²·c. */
export function wordWeights(weights: readonly XFelt[]): XFelt[] {
  return weights.flatMap((weight) => [
    weight,
    extension.mul(weight, [0n, 1n, 0n]),
    extension.mul(weight, [0n, 0n, 1n]),
  ]);
}
