import { digestsEqual, type Digest } from '../../hash/digest.js';
import { MerkleTree } from '../../hash/merkle.js';
import { extension, extensionAt, extensionElements, type XFelt } from '../../math/extension.js';
import { base, P, type Felt } from '../../math/field.js';
import { invertEach, ntt } from '../../math/packed/vector.js';
import { friDomain, friQueries, pointOf, sampleQueryIndices, type FriShape } from '../fri-shape.js';
import { reject } from '../rejection.js';
import type { VerifierTranscript } from '../transcript.js';
import { friLeaves, receiveFriValues, type Opening } from './openings.js';

const HALF: Felt = (P + 1n) / 2n;

/** Where the first codeword was queried, and what it holds there. */
export interface FriResult {
  readonly queryIndices: readonly number[];
  readonly points: readonly Felt[];
  readonly values: readonly XFelt[];
  readonly openings: readonly Opening[];
}

export function verifyFri(transcript: VerifierTranscript, parameters: FriShape): FriResult {
  const roots = [transcript.receive('merkleRoot').root];
  const challenges: XFelt[] = [];
  for (let round = 0; round < parameters.friRounds; round++) {
    challenges.push(...transcript.sampleScalars(1));
    roots.push(transcript.receive('merkleRoot').root);
  }
  const lastCodeword = receiveLastCodeword(transcript, parameters, roots[parameters.friRounds]);

  const queryIndices = sampleQueryIndices(transcript, parameters);
  const openings = friQueries(parameters, queryIndices).map(({ round, indices }) => {
    const queries = { leafCount: parameters.friLength / 2 ** round, leafIndices: indices };
    return receiveFriValues(transcript, round, roots[round], queries);
  });

  const domain = friDomain(parameters, 0);
  const points = queryIndices.map((index) => pointOf(domain, index));
  const inverses = BigUint64Array.from(points);
  invertEach(inverses);
  const [values, ...opposites] = openings.map(({ words }) => extensionElements(words));
  queryIndices.forEach((index, query) => {
    let value = values[query];
    let inverse = inverses[query];
    challenges.forEach((challenge, round) => {
      value = fold(value, opposites[round][query], inverse, challenge);
      inverse = base.mul(inverse, inverse);
    });
    if (!extension.equals(value, extensionAt(lastCodeword, (3 * index) % lastCodeword.length))) {
      reject('folding-mismatch', `query ${query} does not fold to the last FRI codeword`, { query });
    }
  });
  return { queryIndices, points, values, openings };
}

/** The line through (x, a) and (−x, b), at `challenge`. Only x divides, so a horizontal line is no special case. */
export function fold(a: XFelt, b: XFelt, inverseOfX: Felt, challenge: XFelt): XFelt {
  const twiceSlope = extension.scale(extension.sub(a, b), inverseOfX);
  return extension.scale(extension.add(extension.add(a, b), extension.mul(twiceSlope, challenge)), HALF);
}

/** The last codeword comes whole, with its polynomial. The two are compared at every point. */
function receiveLastCodeword(transcript: VerifierTranscript, parameters: FriShape, root: Digest): BigUint64Array {
  const length = parameters.friLength / 2 ** parameters.friRounds;
  const codeword = transcript.receive('friCodeword').words;
  if (codeword.length !== 3 * length) {
    reject(
      'last-codeword-length',
      `the last FRI codeword has ${codeword.length / 3} values; the height and the security options ask for ${length}`,
    );
  }
  if (!digestsEqual(new MerkleTree(friLeaves(codeword)).root, root)) {
    reject('last-codeword-root', 'the last FRI codeword is not the one that was committed to');
  }

  const coefficients = transcript.receive('friPolynomial').words;
  const degree = coefficients.length / 3 - 1;
  const maxDegree = length / 2 ** parameters.log2ExpansionFactor - 1;
  if (degree > maxDegree) {
    reject('last-polynomial-degree', `the last FRI polynomial has degree ${degree}, and the limit is ${maxDegree}`);
  }
  for (let word = 0; word < 3; word++) {
    const values = new BigUint64Array(length);
    for (let power = 0; power <= degree; power++) values[power] = coefficients[3 * power + word];
    ntt(values);
    if (values.some((value, index) => value !== codeword[3 * index + word])) {
      reject('last-polynomial-mismatch', 'the last FRI codeword does not hold the values of the last polynomial');
    }
  }
  return codeword;
}
