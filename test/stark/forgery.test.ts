// Changing a finished proof trips a Merkle check before anything deeper. These provers commit to their lies.
import { describe, expect, test } from 'vitest';
import { MerkleTree } from '../../src/hash/merkle.js';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { extension, extensionElements, type XFelt } from '../../src/math/extension.js';
import { base } from '../../src/math/field.js';
import { sampleChallenges } from '../../src/stark/challenges.js';
import { friDomain, friQueries, pointOf, sampleQueryIndices } from '../../src/stark/fri-shape.js';
import { sampleOutOfDomainPoints } from '../../src/stark/out-of-domain.js';
import { deriveParameters } from '../../src/stark/parameters.js';
import { ELEMENT_WORDS } from '../../src/stark/proof-items.js';
import { ProverTranscript, VerifierTranscript } from '../../src/stark/transcript.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { fold, verifyFri } from '../../src/stark/verifier/fri.js';
import { friLeaves } from '../../src/stark/verifier/openings.js';
import { quotientFromConstraints } from '../../src/stark/verifier/quotient.js';
import { sampleCombinationWeights, sampleQuotientWeights } from '../../src/stark/weights.js';
import { hashRows } from '../../src/hash/permutation.js';
import { inverseNtt } from '../../src/math/packed/vector.js';
import { readClaim, verdictOf, WEAK } from './support/fixtures.js';

const { add, mul, lift } = extension;
const claim = readClaim();
const parameters = deriveParameters(WEAK, 0);
const degreeBound = 2 * parameters.traceLength;

const pack = (values: readonly XFelt[]) => BigUint64Array.from(values.flat());
const randomElements = (count: number) => extensionElements(seededWords(new Uint8Array(32), count, 3 * count));

function codewordOf(polynomial: (x: bigint) => XFelt) {
  const domain = friDomain(parameters, 0);
  return Array.from({ length: domain.length }, (_, index) => polynomial(pointOf(domain, index)));
}

const monomial = (degree: number) => codewordOf((x) => extension.scale([1n, 2n, 3n], base.pow(x, degree)));

/** An honest prover of FRI, except that `replace` may swap the codeword of a round for another. */
function proveFri(
  transcript: ProverTranscript,
  first: XFelt[],
  replace = (codeword: XFelt[], _round: number) => codeword,
) {
  const codewords = [first];
  const trees: MerkleTree[] = [];
  for (let round = 0; ; round++) {
    const codeword = codewords[round];
    trees.push(new MerkleTree(friLeaves(pack(codeword))));
    transcript.send({ kind: 'merkleRoot', root: trees[round].root });
    if (round === parameters.friRounds) break;
    const [challenge] = transcript.sampleScalars(1);
    const { length, offset, generator } = friDomain(parameters, round);
    const inverses = { length, offset: base.inverse(offset), generator: base.inverse(generator) };
    const folded = codeword.slice(length / 2).map((b, at) => fold(codeword[at], b, pointOf(inverses, at), challenge));
    codewords.push(replace(folded, round + 1));
  }

  const last = codewords.at(-1)!;
  const planes = [0, 1, 2].map((word) => BigUint64Array.from(last, (value) => value[word]));
  planes.forEach((plane) => inverseNtt(plane));
  transcript.send({ kind: 'friCodeword', words: pack(last) });
  transcript.send({
    kind: 'friPolynomial',
    words: pack(last.map((_, at) => [planes[0][at], planes[1][at], planes[2][at]])),
  });

  const queryIndices = sampleQueryIndices(transcript, parameters);
  for (const { round, indices } of friQueries(parameters, queryIndices)) {
    const words = pack(indices.map((index) => codewords[round][index]));
    transcript.send({ kind: 'friResponse', words, authentication: trees[round].authenticationStructure(indices) });
  }
  return queryIndices;
}

function friVerdict(codeword: XFelt[], replace?: Parameters<typeof proveFri>[2]) {
  const transcript = new ProverTranscript(claim);
  proveFri(transcript, codeword, replace);
  return verdictOf(() => verifyFri(new VerifierTranscript(claim, transcript.toProof()), parameters));
}

describe('FRI', () => {
  test('folds to the value on the line through two opposite points', () => {
    const [intercept, slope, challenge] = randomElements(3);
    for (const rise of [slope, extension.zero]) {
      const line = (x: XFelt) => add(intercept, mul(rise, x));
      expect(fold(line(lift(5n)), line(lift(base.neg(5n))), base.inverse(5n), challenge)).toEqual(line(challenge));
    }
  });

  test('accepts the greatest degree, and rejects the next', () => {
    expect(friVerdict(monomial(degreeBound - 1))).toBe('accepted');
    expect(friVerdict(monomial(degreeBound))).toBe('last-polynomial-degree');
  });

  test('accepts a constant and zero, whose lines are all horizontal', () => {
    expect(friVerdict(monomial(0))).toBe('accepted');
    expect(friVerdict(codewordOf(() => extension.zero))).toBe('accepted');
  });

  test('rejects a third point that is off a horizontal line', () => {
    const shifted = (codeword: XFelt[]) => codeword.map((value) => add(value, extension.one));
    expect(friVerdict(monomial(0), shifted)).toBe('folding-mismatch');
  });

  test.each([1, 2, parameters.friRounds])('rejects noise that turns into a constant in round %i', (cheatingRound) => {
    const replace = (codeword: XFelt[], round: number) =>
      round === cheatingRound ? codeword.fill([4n, 5n, 6n]) : codeword;
    expect(friVerdict(randomElements(parameters.friLength), replace)).toBe('folding-mismatch');
  });
});

test('out-of-domain values that fit the constraints but not the commitments are rejected', () => {
  const zeros = (kind: keyof typeof ELEMENT_WORDS, count = 1) => new BigUint64Array(count * ELEMENT_WORDS[kind]);
  const tables = (['mainRows', 'auxRows', 'quotientRows'] as const).map((kind) => {
    const leaf = hashRows(zeros(kind), ELEMENT_WORDS[kind]);
    return {
      kind,
      tree: new MerkleTree(BigUint64Array.from({ length: 5 * parameters.friLength }, (_, at) => leaf[at % 5])),
    };
  });

  const transcript = new ProverTranscript(claim);
  transcript.send({ kind: 'log2PaddedHeight', log2PaddedHeight: parameters.log2PaddedHeight });
  transcript.send({ kind: 'merkleRoot', root: tables[0].tree.root });
  const challenges = sampleChallenges(transcript, claim);
  transcript.send({ kind: 'merkleRoot', root: tables[1].tree.root });
  const weights = sampleQuotientWeights(transcript);
  transcript.send({ kind: 'merkleRoot', root: tables[2].tree.root });
  const [point] = sampleOutOfDomainPoints(transcript, parameters);

  // The tables are all zero. The one lie is the first segment's value, which is whatever the constraints ask for.
  const [main, aux] = [zeros('outOfDomainMainRow'), zeros('outOfDomainAuxRow')];
  const [lowSegments, highSegments] = [zeros('outOfDomainSegments'), zeros('outOfDomainSegments')];
  const rows = { main, aux, nextMain: main, nextAux: aux, lowSegments, highSegments };
  lowSegments.set(quotientFromConstraints({ parameters, challenges, weights, point, rows }));
  for (let row = 0; row < 2; row++) {
    transcript.send({ kind: 'outOfDomainMainRow', words: main });
    transcript.send({ kind: 'outOfDomainAuxRow', words: aux });
  }
  transcript.send({ kind: 'outOfDomainSegments', words: lowSegments });
  transcript.send({ kind: 'outOfDomainSegments', words: highSegments });

  sampleCombinationWeights(transcript);
  const indices = proveFri(
    transcript,
    codewordOf(() => extension.zero),
  );
  for (const { kind, tree } of tables) {
    transcript.send({ kind, words: zeros(kind, indices.length) });
    transcript.send({ kind: 'authenticationStructure', words: tree.authenticationStructure(indices) });
  }
  expect(verdictOf(() => verifyProof(claim, transcript.toProof(), WEAK))).toBe('combination-mismatch');
});
