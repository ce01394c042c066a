import { invalidArgument } from '../../arguments.js';
import { CLAIM_VERSION, type Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import type { DigestLike } from '../../engine/types.js';
import { toDigest } from '../../formats/hex.js';
import { checkOptionNames } from '../../formats/option-names.js';
import { DIGEST_WORDS, digestsEqual, type Digest } from '../../hash/digest.js';
import type { XFelt } from '../../math/extension.js';
import { GENERATOR } from '../../math/field.js';
import { copyRuns } from '../../math/packed/words.js';
import { typeName } from '../../quote.js';
import { isBuiltIn } from '../../realm.js';
import { sampleQueryIndices, type FriShape } from '../../stark/fri-shape.js';
import {
  collinearityChecksOf,
  friRoundsOf,
  resolveSecurityOptions,
  type SecurityOptions,
} from '../../stark/parameters.js';
import { answerQueries, commitToFoldings } from '../../stark/prover/fri.js';
import { reject } from '../../stark/rejection.js';
import { ProverTranscript, VerifierTranscript } from '../../stark/transcript.js';
import { verifyFri } from '../../stark/verifier/fri.js';
import { backendOf, withWorkspace, type BackendOption } from '../air/running.js';
import { checkPowerOfTwo, MAX_ELEMENTS } from './arguments.js';
import { Domain, packValuesOn } from './domain.js';
import { extension, type ElementsLike } from './fields.js';

/** A Merkle subtree of 2^15 leaves, with room for the gaps between its columns. */
const WORK_WORDS = 2 * DIGEST_WORDS * 2 ** 15 + 1024;
const PLAN = { workers: 1, workWords: { input: WORK_WORDS, output: WORK_WORDS, state: 1 }, pieceWords: 2 ** 18 };

/** A longer codeword is kept in cosets of this length, so that each of its columns fits any GPU's buffers. */
const MOST_COSET_ROWS = 2 ** 20;

/** A commitment to a codeword, and the proof that it is close to one of low degree. */
export interface FriProof {
  /** Of the Merkle tree whose leaves are the codeword's values, each padded with two zeros. */
  readonly root: Digest;
  readonly proof: Proof;
}

/** A value of the codeword that a proof has revealed, and its index in the domain. */
export interface FriQueryResult {
  readonly index: number;
  readonly value: XFelt;
}

/** The prover's low-degree test, for codewords over the extension field. Immutable. */
export class Fri {
  /** A codeword passes if its polynomial's degree is below this. */
  readonly degreeBound: number;
  /** On which a codeword has its values. */
  readonly domain: Domain;
  readonly #shape: FriShape;

  /** `degreeBound` is a power of two. `security` has the prover's defaults. */
  constructor(degreeBound: number, security: Partial<SecurityOptions> = {}) {
    checkOptionNames(security, ['securityLevel', 'log2ExpansionFactor'], 'security');
    const resolved = resolveSecurityOptions(security);
    const { log2ExpansionFactor } = resolved;
    this.degreeBound = checkPowerOfTwo(degreeBound, 'degreeBound', MAX_ELEMENTS / 2 ** log2ExpansionFactor);
    this.domain = new Domain(degreeBound * 2 ** log2ExpansionFactor, GENERATOR);
    const collinearityChecks = collinearityChecksOf(resolved);
    const friRounds = friRoundsOf(Math.log2(degreeBound), collinearityChecks);
    this.#shape = { friLength: this.domain.length, friRounds, collinearityChecks, log2ExpansionFactor };
    Object.freeze(this);
  }

  /** Proves any codeword: whether its degree is low is for `verify` to say. */
  async prove(codeword: ElementsLike<XFelt>, options: BackendOption = {}): Promise<FriProof> {
    checkOptionNames(options, ['backend'], 'options');
    const columns = cosetColumns(packValuesOn(this.domain, extension, codeword));
    return withWorkspace(await backendOf(options), PLAN, async (workspace) => {
      const matrix = workspace.matrix('the codeword', columns.length, columns[0].length);
      await workspace.alone((lane) => matrix.write(lane, { column: 0, row: 0 }, columns));
      const transcript = new ProverTranscript(this.#statement());
      const trees = await commitToFoldings(workspace, this.#shape, matrix, transcript);
      const answers = await answerQueries(this.#shape, trees, sampleQueryIndices(transcript, this.#shape));
      for (const item of answers) transcript.send(item);
      return { root: trees[0].root, proof: transcript.toProof() };
    });
  }

  /** Throws `INVALID_PROOF`, or returns the values that were queried. */
  verify(root: DigestLike, proof: Proof): FriQueryResult[] {
    const expected = toDigest(root, 'root');
    if (!isBuiltIn(proof?.words, 'BigUint64Array')) throw invalidArgument('proof', '{ words }', typeName(proof));
    const transcript = new VerifierTranscript(this.#statement(), proof);
    const { queryIndices, values, openings } = verifyFri(transcript, this.#shape);
    transcript.expectEnd();
    if (!digestsEqual(openings[0].tree.root, expected)) reject('root-mismatch', 'it is about another codeword');
    return queryIndices.map((index, query) => ({ index, value: values[query] }));
  }

  /** Binds the challenges to the shape. No program has the digest zero, so no transcript of a STARK starts alike. */
  #statement(): Claim {
    const { collinearityChecks, log2ExpansionFactor } = this.#shape;
    const input = [this.degreeBound, log2ExpansionFactor, collinearityChecks].map(BigInt);
    return { programDigest: [0n, 0n, 0n, 0n, 0n], version: CLAIM_VERSION, input, output: [] };
  }
}

/** The three word columns of each coset, as the prover keeps a codeword. */
function cosetColumns(words: BigUint64Array): BigUint64Array[] {
  const rows = Math.min(words.length / 3, MOST_COSET_ROWS);
  return Array.from({ length: words.length / rows }, (_, first) => {
    const column = new BigUint64Array(rows);
    copyRuns(rows, 1, { words, first, step: words.length / rows }, { words: column });
    return column;
  });
}
