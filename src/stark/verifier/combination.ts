import { extension } from '../../math/extension.js';
import { weightedRowSums } from '../../math/packed/row-sums.js';
import { combineOutOfDomainRows, type OutOfDomainPoints, type OutOfDomainRows } from '../out-of-domain.js';
import { reject } from '../rejection.js';
import { wordWeights, type CombinationWeights } from '../weights.js';
import type { FriResult } from './fri.js';
import type { Opening } from './openings.js';

const { add, sub, mul, one, zero } = extension;

export interface CombinationCheck {
  readonly weights: CombinationWeights;
  readonly points: OutOfDomainPoints;
  readonly outOfDomain: OutOfDomainRows;
  readonly fri: FriResult;
  readonly main: Opening;
  readonly aux: Opening;
  readonly quotient: Opening;
}

/** At each queried point, FRI's codeword must be the sum that `CombinationWeights` describes. */
export function checkCombination({ weights, points, outOfDomain, fri, main, aux, quotient }: CombinationCheck): void {
  const claimed = combineOutOfDomainRows(outOfDomain, weights);
  const mainSums = weightedRowSums(main.words, weights.main);
  const auxSums = weightedRowSums(aux.words, wordWeights(weights.aux));
  const lowSums = weightedRowSums(quotient.words, wordWeights([...weights.segments.slice(0, -1), zero]));
  const highSums = weightedRowSums(quotient.words, wordWeights([zero, ...weights.segments.slice(1)]));

  fri.points.forEach((x, query) => {
    const tables = add(mainSums[query], auxSums[query]);
    // The sum is kept as a fraction, which spares four inversions.
    let numerator = zero;
    let denominator = one;
    [tables, tables, lowSums[query], highSums[query]].forEach((value, term) => {
      const rise = mul(weights.deep[term], sub(value, claimed[term]));
      const run = sub(extension.lift(x), points[term]);
      numerator = add(mul(numerator, run), mul(rise, denominator));
      denominator = mul(denominator, run);
    });
    if (!extension.equals(numerator, mul(fri.values[query], denominator))) {
      reject('combination-mismatch', `at query ${query}, the opened rows do not combine to FRI's codeword`, { query });
    }
  });
}
