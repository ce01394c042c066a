// A prover of any claim, for a verifier that makes two queries. Its tables are constant, and it lies about one
// out-of-domain value, so that its DEEP codeword is c/(x − a), which folds to c·(α + a)/(x − a²). It swaps the last codeword
// for one of low degree that agrees in some places, and tries again until the queries fall there. Such a proof passes every
// check, and each `Cheat` makes it fail one, with the transcript still consistent.
import { encodeClaim, type Claim } from '../../../src/codec/claim.js';
import { digestAt, type Digest } from '../../../src/hash/digest.js';
import { authenticationNodeIndices, MerkleTree } from '../../../src/hash/merkle.js';
import { seededWords } from '../../../src/hash/seeded-stream.js';
import { Sponge } from '../../../src/hash/sponge.js';
import { hashPair, hashVarlen } from '../../../src/hash/tip5.js';
import { extension, extensionElements, type XFelt } from '../../../src/math/extension.js';
import { base, rootOfUnity } from '../../../src/math/field.js';
import type { ExpandedProof } from '../../../src/recursion/verifier/witness.js';
import { sampleChallenges } from '../../../src/stark/challenges.js';
import { friDomain, friQueries, pointOf, sampleQueryIndices } from '../../../src/stark/fri-shape.js';
import { sampleOutOfDomainPoints } from '../../../src/stark/out-of-domain.js';
import { deriveParameters } from '../../../src/stark/parameters.js';
import {
  assembleProof,
  ELEMENT_WORDS,
  encodeItem,
  isAbsorbed,
  type ProofItem,
} from '../../../src/stark/proof-items.js';
import type { Transcript } from '../../../src/stark/transcript.js';
import { friLeaves } from '../../../src/stark/verifier/openings.js';
import { quotientFromConstraints } from '../../../src/stark/verifier/quotient.js';
import { sampleCombinationWeights, sampleQuotientWeights } from '../../../src/stark/weights.js';

const { add, sub, mul, inverse, scale, lift, zero, one } = extension;

export const FORGEABLE = { securityLevel: 2, log2ExpansionFactor: 1 };

/** Above this height FRI's trees are too large to build, and its roots are those of zero codewords. */
const TALLEST_WITH_TREES = 9;

export interface Cheat {
  height?: number;
  /** What the sponge takes for the claim, and what the evaluation arguments take. */
  absorbedClaim?: ArrayLike<bigint>;
  evaluatedClaim?: Claim;
  /** Added to the value that the constraints ask of the segments. */
  quotientError?: XFelt;
  /** Tells the truth about the segments, so that the constraints fail and all codewords are zero. */
  trueSegments?: boolean;
  /** Commits to another tree than the one that is opened: a table, or a round of FRI. */
  wrongRoot?: 'mainRows' | 'auxRows' | 'quotientRows' | number;
  /** Commits to a first codeword that is wrong at the queried points, or at their opposites. */
  wrongFirstCodeword?: 'queried' | 'opposite';
  /** The coefficients that the last polynomial has, and the zeros that are written above them. */
  coefficients?: number;
  leadingZeros?: number;
  /** Added to the last polynomial alone, or to it and its codeword. */
  polynomialError?: XFelt;
  foldingError?: XFelt;
  /** For each query, whether the last codeword is the true one there. */
  lucky?: boolean[];
}

interface Tree {
  root: Digest;
  node(index: number): Digest;
}

const pack = (values: readonly XFelt[]) => BigUint64Array.from(values.flat());
const range = (length: number) => Array.from({ length }, (_, index) => index);

function constantTree(leaf: Digest, depth: number): Tree {
  const levels = [leaf];
  while (levels.length <= depth) levels.unshift(hashPair(levels[0], levels[0]));
  return { root: levels[0], node: (index) => levels[31 - Math.clz32(index)] };
}

/** Keeps what was done to its sponge, so that the forger can go back and end the proof another way. */
class Recording {
  sponge = new Sponge();
  items: ProofItem[] = [];
  encoded: BigUint64Array[] = [];
  moves: ((sponge: Sponge) => unknown)[] = [];

  move<T>(move: (sponge: Sponge) => T) {
    this.moves.push(move);
    return move(this.sponge);
  }
  sampleScalars = (count: number) => this.move((sponge) => sponge.sampleScalars(count));
  sampleIndices = (bound: number, count: number) => this.move((sponge) => sponge.sampleIndices(bound, count));
  send(item: ProofItem, words = encodeItem(item)) {
    if (isAbsorbed(item.kind)) this.move((sponge) => sponge.padAndAbsorb(words));
    this.items.push(item);
    this.encoded.push(words);
  }
  copy() {
    const copy = Object.assign(new Recording(), { items: [...this.items], encoded: [...this.encoded] });
    for (const move of this.moves) copy.move(move);
    return copy;
  }
  get transcript() {
    return this as unknown as Transcript;
  }
}

/** The polynomial through (ωⁱ, values[i]) for these i, by Newton's method. */
function interpolate(values: XFelt[], positions: number[]) {
  let [polynomial, vanishing] = [[] as XFelt[], [one]];
  for (const position of positions) {
    const x = base.pow(rootOfUnity(values.length), position);
    const factor = mul(sub(values[position], evaluate(polynomial, x)), inverse(evaluate(vanishing, x)));
    polynomial = vanishing.map((term, power) => add(polynomial[power] ?? zero, mul(term, factor)));
    vanishing = [zero, ...vanishing].map((term, power) => sub(term, scale(vanishing[power] ?? zero, x)));
  }
  return polynomial;
}

const evaluate = (polynomial: XFelt[], x: bigint) => polynomial.reduceRight((sum, c) => add(scale(sum, x), c), zero);

export function forge(claim: Claim, cheat: Cheat = {}) {
  for (let seed = 0; seed < 100; seed++) {
    const forgery = forgeFrom(seed, claim, cheat);
    if (forgery) return forgery;
  }
  throw new Error('the queries never fell where the forger needs them');
}

function forgeFrom(seed: number, claim: Claim, cheat: Cheat) {
  const { height = 8, quotientError = zero, polynomialError = zero, foldingError = zero } = cheat;
  const { coefficients = 4, leadingZeros = 0, lucky = [true, true] } = cheat;
  const parameters = deriveParameters(FORGEABLE, height);
  const { friLength, friRounds } = parameters;
  const depth = Math.log2(friLength);
  const random = (stream: number, count: number) => seededWords(new Uint8Array(32).fill(seed), 1000 * stream, count);
  const commit = (to: Recording, name: Cheat['wrongRoot'], { root }: Tree) =>
    to.send({ kind: 'merkleRoot', root: name === cheat.wrongRoot ? hashPair(root, root) : root });

  const tables = (['mainRows', 'auxRows', 'quotientRows'] as const).map((kind, stream) => {
    const words = random(stream, ELEMENT_WORDS[kind]);
    return { kind, words, tree: constantTree(hashVarlen(words), depth) };
  });
  const start = new Recording();
  start.move((sponge) => sponge.padAndAbsorb(cheat.absorbedClaim ?? encodeClaim(claim)));
  start.send({ kind: 'log2PaddedHeight', log2PaddedHeight: height });
  commit(start, 'mainRows', tables[0].tree);
  const challenges = sampleChallenges(start.transcript, cheat.evaluatedClaim ?? claim);
  commit(start, 'auxRows', tables[1].tree);
  const weights = sampleQuotientWeights(start.transcript);
  commit(start, 'quotientRows', tables[2].tree);
  const points = sampleOutOfDomainPoints(start.transcript, parameters);

  const [main, aux] = [pack(Array.from(tables[0].words, lift)), tables[1].words];
  const [lowSegments, highSegments] = [tables[2].words.slice(0, 12), tables[2].words.slice(3)];
  const rows = { main, aux, nextMain: main, nextAux: aux, lowSegments, highSegments };
  const horner = (words: BigUint64Array, x: XFelt) => extensionElements(words).reduceRight((s, c) => add(mul(s, x), c));
  const given = add(horner(lowSegments, points[0]), horner(highSegments, scale(points[0], 3n)));
  const asked = add(
    quotientFromConstraints({ parameters, challenges, weights, point: points[0], rows }),
    quotientError,
  );
  const lie = cheat.trueSegments ? zero : sub(asked, given);
  lowSegments.set(add(extensionElements(lowSegments)[0], lie));
  for (const words of [main, aux, main, aux]) {
    start.send({ kind: words === main ? 'outOfDomainMainRow' : 'outOfDomainAuxRow', words });
  }
  for (const words of [lowSegments, highSegments]) start.send({ kind: 'outOfDomainSegments', words });

  const { deep, segments } = sampleCombinationWeights(start.transcript);
  const fractions = [{ numerator: extension.neg(mul(mul(deep[2], segments[0]), lie)), pole: points[2] }];
  const valueAt = (round: number, x: bigint) =>
    mul(fractions[round].numerator, inverse(sub(lift(x), fractions[round].pole)));
  const codeword = (round: number) => {
    const { length, offset, generator } = friDomain(parameters, round);
    let x = base.mul(offset, base.inverse(generator));
    return range(length).map(() => valueAt(round, (x = base.mul(x, generator))));
  };
  const trees: Tree[] = [];
  for (let round = 0; round < friRounds; round++) {
    if (height > TALLEST_WITH_TREES || cheat.trueSegments) {
      trees.push(constantTree(digestAt(new BigUint64Array(5), 0), depth - round));
    } else {
      const values = codeword(round);
      if (round === 0 && cheat.wrongFirstCodeword) values.fill(one, 0, friLength / 2);
      trees.push(new MerkleTree(friLeaves(pack(values))));
    }
    commit(start, round, trees[round]);
    const [challenge] = start.sampleScalars(1);
    const { numerator, pole } = fractions[round];
    fractions.push({ numerator: mul(numerator, add(challenge, pole)), pole: mul(pole, pole) });
  }

  const folded = codeword(friRounds);
  for (let attempt = 0; attempt < 64; attempt++) {
    const order = random(3 + attempt, folded.length);
    const positions = range(folded.length)
      .sort((a, b) => (order[a] < order[b] ? -1 : 1))
      .slice(0, coefficients);
    const polynomial = cheat.trueSegments ? [] : interpolate(folded, positions);
    const shifted = (by: XFelt) => polynomial.map((c, power) => (power === 0 ? add(c, by) : c));
    const last = pack(folded.map((_, at) => evaluate(shifted(foldingError), base.pow(rootOfUnity(folded.length), at))));
    const lastPolynomial = pack([
      ...shifted(add(foldingError, polynomialError)),
      ...range(leadingZeros).map(() => zero),
    ]);

    const proof = start.copy();
    commit(proof, friRounds, new MerkleTree(friLeaves(last)));
    proof.send({ kind: 'friCodeword', words: last });
    const messages = proof.items
      .slice(1)
      .map((item) => ('root' in item ? item.root : 'words' in item ? item.words : []));
    const size = BigInt(lastPolynomial.length);
    const encoded = BigUint64Array.of(5n, size + 2n, size + 1n, size / 3n, ...lastPolynomial);
    proof.send({ kind: 'friPolynomial', words: lastPolynomial }, encoded);
    const indices = sampleQueryIndices(proof.transcript, parameters);
    const fallsWell = (index: number, query: number) =>
      positions.includes(index % folded.length) === lucky[query] &&
      (!cheat.wrongFirstCodeword || index < friLength / 2 === (cheat.wrongFirstCodeword === 'queried'));
    if (!cheat.trueSegments && !indices.every(fallsWell)) continue;

    const open = (
      tree: Tree,
      leaves: number,
      at: readonly number[],
      wordsAt: (index: number) => ArrayLike<bigint>,
    ) => ({
      leaves: at.map((index) => ({
        words: BigUint64Array.from(wordsAt(index)),
        path: range(Math.log2(leaves)).map((level) => tree.node(((leaves + index) >>> level) ^ 1)),
      })),
      words: BigUint64Array.from(at.flatMap((index) => Array.from(wordsAt(index)))),
      authentication: BigUint64Array.from(authenticationNodeIndices(leaves, at).flatMap((node) => tree.node(node))),
    });
    const [first, ...opposites] = friQueries(parameters, indices).map(({ round, indices: at }) => {
      const domain = friDomain(parameters, round);
      const { leaves, ...response } = open(trees[round], domain.length, at, (i) => valueAt(round, pointOf(domain, i)));
      proof.send({ kind: 'friResponse', ...response });
      return leaves;
    });
    const [mainRows, auxRows, quotientRows] = tables.map(({ kind, words: row, tree }) => {
      const { leaves, words, authentication } = open(tree, friLength, indices, () => row);
      proof.send({ kind, words });
      proof.send({ kind: 'authenticationStructure', words: authentication });
      return leaves;
    });
    const queries = indices.map((_, query) => ({
      main: mainRows[query],
      aux: auxRows[query],
      quotient: quotientRows[query],
      firstPath: first[query].path,
      opposites: opposites.map((leaves) => leaves[query]),
    }));
    const expanded: ExpandedProof = { log2PaddedHeight: height, messages, lastPolynomial, queries };
    return { claim, proof: assembleProof(proof.encoded), expanded };
  }
  return undefined;
}
