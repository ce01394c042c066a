import { DIGEST_WORDS, digestsEqual, type Digest } from '../../hash/digest.js';
import { openTree, type MerkleOpening, type OpenedTree } from '../../hash/merkle.js';
import { hashRows } from '../../hash/permutation.js';
import { ELEMENT_WORDS } from '../proof-items.js';
import { reject } from '../rejection.js';
import type { VerifierTranscript } from '../transcript.js';

export type CommittedTableName = 'main' | 'aux' | 'quotient';

/** Which leaves of which tree were asked for. */
export type Queries = Pick<MerkleOpening, 'leafCount' | 'leafIndices'>;

/** Rows or values, one for each index, that have been checked against their commitment. */
export interface Opening {
  readonly leafIndices: readonly number[];
  readonly words: BigUint64Array;
  readonly tree: OpenedTree;
}

export function receiveRows(
  transcript: VerifierTranscript,
  table: CommittedTableName,
  root: Digest,
  queries: Queries,
): Opening {
  const kind = `${table}Rows` as const;
  const commitment = `${table} table`;
  const { words } = transcript.receive(kind);
  checkCount(commitment, words.length / ELEMENT_WORDS[kind], queries);
  const authentication = transcript.receive('authenticationStructure').words;
  const tree = authenticate(commitment, root, {
    ...queries,
    leaves: hashRows(words, ELEMENT_WORDS[kind]),
    authentication,
  });
  return { leafIndices: queries.leafIndices, words, tree };
}

export function receiveFriValues(
  transcript: VerifierTranscript,
  round: number,
  root: Digest,
  queries: Queries,
): Opening {
  const commitment = `FRI codeword ${round}`;
  const { words, authentication } = transcript.receive('friResponse');
  checkCount(commitment, words.length / 3, queries);
  const tree = authenticate(commitment, root, { ...queries, leaves: friLeaves(words), authentication });
  return { leafIndices: queries.leafIndices, words, tree };
}

/** Extension elements as leaves: each is padded to a digest with zeros. */
export function friLeaves(values: BigUint64Array): BigUint64Array {
  const leaves = new BigUint64Array((values.length / 3) * DIGEST_WORDS);
  for (let leaf = 0; 3 * leaf < values.length; leaf++) {
    for (let word = 0; word < 3; word++) leaves[DIGEST_WORDS * leaf + word] = values[3 * leaf + word];
  }
  return leaves;
}

function checkCount(commitment: string, count: number, { leafIndices }: Queries): void {
  if (count === leafIndices.length) return;
  const explanation = `the ${commitment} is opened in ${count} places, and the security options ask for ${leafIndices.length}`;
  reject('opening-count', explanation, { commitment });
}

function authenticate(commitment: string, root: Digest, opening: MerkleOpening): OpenedTree {
  const tree = openTree(opening);
  const details = { commitment };
  if (tree === 'authentication-length') {
    reject(tree, `the authentication structure of the ${commitment} does not fit the queried indices`, details);
  }
  if (tree === 'conflicting-leaves') reject(tree, `the ${commitment} is opened to two values in one place`, details);
  if (!digestsEqual(tree.root, root)) {
    reject('root-mismatch', `the opening of the ${commitment} does not lead to its Merkle root`, details);
  }
  return tree;
}
