import { invalidArgument } from '../../arguments.js';
import type { DigestLike } from '../../engine/types.js';
import { toDigest } from '../../formats/hex.js';
import { DIGEST_WORDS, digestsEqual, type Digest } from '../../hash/digest.js';
import { authenticationNodeIndices, openTree, MerkleTree as UncheckedTree } from '../../hash/merkle.js';
import { typeName } from '../../quote.js';
import { isBuiltIn } from '../../realm.js';
import { checkArray, checkCount, checkPowerOfTwo } from './arguments.js';
import { checkWords } from './fields.js';

/** A list of digests, or five words for each. */
export type DigestsLike = readonly DigestLike[] | BigUint64Array;

/** Some leaves of a tree, and what ties them to its root. */
export interface MerkleProof {
  readonly leafCount: number;
  readonly leafIndices: readonly number[];
  /** One for each index. */
  readonly leaves: readonly Digest[];
  /** The nodes that cannot be computed from these leaves, in the order of `twenty-first`. */
  readonly authenticationStructure: readonly Digest[];
}

const MAX_LEAVES = 2 ** 31;

function packDigests(digests: DigestsLike, place: string): BigUint64Array {
  if (isBuiltIn(digests, 'BigUint64Array')) {
    if (digests.length % DIGEST_WORDS === 0) return checkWords(digests, place);
    throw invalidArgument(place, `${DIGEST_WORDS} words for each digest`, `${digests.length} words`);
  }
  const words = new BigUint64Array(DIGEST_WORDS * checkArray(digests, place).length);
  for (const [index, digest] of digests.entries())
    words.set(toDigest(digest, `${place}[${index}]`), DIGEST_WORDS * index);
  return words;
}

function checkLeafIndices(leafIndices: readonly number[], leafCount: number): number[] {
  if (checkArray(leafIndices, 'leafIndices').length === 0) throw invalidArgument('leafIndices', 'an index', 'none');
  return Array.from(leafIndices, (index, at) => checkCount(index, `leafIndices[${at}]`, leafCount));
}

/** A Tip5 Merkle tree over a power-of-two number of leaves. */
export class MerkleTree {
  readonly #tree: UncheckedTree;

  constructor(leaves: DigestsLike) {
    const words = packDigests(leaves, 'leaves');
    checkPowerOfTwo(words.length / DIGEST_WORDS, 'the number of leaves', MAX_LEAVES);
    this.#tree = new UncheckedTree(words);
  }

  /**
   * Whether the proof's leaves are in the tree with this root, which the caller knows to have `proof.leafCount` leaves.
   * It throws only where an argument is not of the shape that its type says.
   */
  static verify(root: DigestLike, proof: MerkleProof): boolean {
    const expected = toDigest(root, 'root');
    if (typeof proof !== 'object' || proof === null) throw invalidArgument('proof', 'an object', typeName(proof));
    const leafCount = checkPowerOfTwo(proof.leafCount, 'leafCount', MAX_LEAVES);
    const leafIndices = checkLeafIndices(proof.leafIndices, Infinity);
    const leaves = packDigests(proof.leaves, 'leaves');
    const authentication = packDigests(proof.authenticationStructure, 'authenticationStructure');
    if (leaves.length !== DIGEST_WORDS * leafIndices.length || leafIndices.some((index) => index >= leafCount))
      return false;
    const opened = openTree({ leafCount, leafIndices, leaves, authentication });
    return typeof opened !== 'string' && digestsEqual(opened.root, expected);
  }

  get leafCount(): number {
    return this.#tree.leafCount;
  }

  get root(): Digest {
    return this.#tree.root;
  }

  leaf(index: number): Digest {
    return this.#tree.node(this.leafCount + checkCount(index, 'index', this.leafCount));
  }

  /** The siblings from a leaf up to the root, in the order in which `merkle_step` reads them. */
  path(index: number): Digest[] {
    return this.open([checkCount(index, 'index', this.leafCount)]).authenticationStructure.slice();
  }

  /** The indices may come in any order, and may repeat. */
  open(leafIndices: readonly number[]): MerkleProof {
    const { leafCount } = this;
    const indices = checkLeafIndices(leafIndices, leafCount);
    return {
      leafCount,
      leafIndices: indices,
      leaves: indices.map((index) => this.leaf(index)),
      authenticationStructure: authenticationNodeIndices(leafCount, indices).map((node) => this.#tree.node(node)),
    };
  }
}
