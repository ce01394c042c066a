// Nodes are numbered as in a heap: the root is 1, the children of i are 2i and 2i + 1, and leaf j is leafCount + j.
// Leaf counts are powers of two up to 2^31, so a node's number fits an unsigned 32-bit shift.
import { hashPairs } from './permutation.js';
import { DIGEST_WORDS, digestAt, digestsEqual, type Digest } from './digest.js';

const ROOT = 1;

function copyDigest(source: BigUint64Array, from: number, target: BigUint64Array, to: number): void {
  for (let word = 0; word < DIGEST_WORDS; word++) target[DIGEST_WORDS * to + word] = source[DIGEST_WORDS * from + word];
}

/** The nodes of these leaves, descending and without repeats. */
function leafNodes(leafCount: number, leafIndices: readonly number[]): number[] {
  const nodes = leafIndices.map((index) => leafCount + index).sort((a, b) => b - a);
  return nodes.filter((node, at) => node !== nodes[at - 1]);
}

/**
 * The parents of some nodes of one level, descending as those are. `visit` sees both children of each parent, with the
 * child's position among `nodes` if it has one, and the parent's position.
 */
function climb(
  nodes: readonly number[],
  visit: (child: number, at: number | undefined, parentAt: number) => void,
): number[] {
  const parents: number[] = [];
  for (let at = 0; at < nodes.length;) {
    const parent = nodes[at] >>> 1;
    for (let child = 2 * parent + 1; child >= 2 * parent; child--) {
      visit(child, nodes[at] === child ? at++ : undefined, parents.length);
    }
    parents.push(parent);
  }
  return parents;
}

/** The nodes that authenticate these leaves and cannot be computed from them, in the order that a proof lists them. */
export function authenticationNodeIndices(leafCount: number, leafIndices: readonly number[]): number[] {
  const missing: number[] = [];
  for (let nodes = leafNodes(leafCount, leafIndices); nodes[0] > ROOT;) {
    nodes = climb(nodes, (child, at) => {
      if (at === undefined) missing.push(child);
    });
  }
  return missing;
}

/** A whole tree, in the host's memory. */
export class MerkleTree {
  readonly leafCount: number;
  readonly #nodes: BigUint64Array;

  /** Takes five words for each leaf. */
  constructor(leaves: BigUint64Array) {
    this.leafCount = leaves.length / DIGEST_WORDS;
    this.#nodes = new BigUint64Array(2 * leaves.length);
    this.#nodes.set(leaves, leaves.length);
    for (let words = leaves.length; words > DIGEST_WORDS; words /= 2) {
      this.#nodes.set(hashPairs(this.#nodes.subarray(words, 2 * words)), words / 2);
    }
  }

  get root(): Digest {
    return this.node(ROOT);
  }

  node(index: number): Digest {
    return digestAt(this.#nodes, DIGEST_WORDS * index);
  }

  /** Five words for each of the `authenticationNodeIndices`. */
  authenticationStructure(leafIndices: readonly number[]): BigUint64Array {
    const nodes = authenticationNodeIndices(this.leafCount, leafIndices);
    return BigUint64Array.from(nodes.flatMap((node) => this.node(node)));
  }
}

/** Some leaves of a tree, and what ties them to its root. Digests take five words each. */
export interface MerkleOpening {
  readonly leafCount: number;
  /** At least one, each below `leafCount`, in any order and with repeats. */
  readonly leafIndices: readonly number[];
  /** One for each index. */
  readonly leaves: BigUint64Array;
  readonly authentication: BigUint64Array;
}

/** Why an opening leads to no root at all. */
export type OpeningFault = 'authentication-length' | 'conflicting-leaves';

/** The part of a tree that an opening shows. */
export interface OpenedTree {
  readonly root: Digest;
  /** The siblings from an opened leaf up to the root. */
  path(leafIndex: number): Digest[];
}

/** Hashes an opening up to its root, with one call into Wasm for each level. The caller compares the root. */
export function openTree(opening: MerkleOpening): OpenedTree | OpeningFault {
  const { leafCount, leafIndices, authentication } = opening;
  if (authentication.length !== DIGEST_WORDS * authenticationNodeIndices(leafCount, leafIndices).length) {
    return 'authentication-length';
  }
  let nodes = leafNodes(leafCount, leafIndices);
  let digests = distinctLeaves(opening, nodes);
  if (!digests) return 'conflicting-leaves';

  const levels: { parents: number[]; children: BigUint64Array }[] = [];
  for (let used = 0; nodes[0] > ROOT;) {
    const known: BigUint64Array = digests;
    const children = new BigUint64Array(2 * known.length);
    nodes = climb(nodes, (child, at, parentAt) => {
      copyDigest(at === undefined ? authentication : known, at ?? used++, children, 2 * parentAt + (child & 1));
    });
    digests = hashPairs(children.subarray(0, 2 * DIGEST_WORDS * nodes.length));
    levels.push({ parents: nodes, children });
  }

  return {
    root: digestAt(digests, 0),
    path: (leafIndex) =>
      levels.map(({ parents, children }, level) => {
        const node = (leafCount + leafIndex) >>> level;
        return digestAt(children, DIGEST_WORDS * (2 * parents.indexOf(node >>> 1) + 1 - (node & 1)));
      }),
  };
}

/** The digest of each of the `leafNodes`, unless an index is repeated with another digest. */
function distinctLeaves(
  { leafCount, leafIndices, leaves }: MerkleOpening,
  nodes: number[],
): BigUint64Array | undefined {
  // Sorted, since a sender could choose indices that collide in a `Map`.
  const order = leafIndices.map((_, at) => at).sort((a, b) => leafIndices[b] - leafIndices[a]);
  const digests = new BigUint64Array(DIGEST_WORDS * nodes.length);
  let node = -1;
  for (const at of order) {
    if (leafCount + leafIndices[at] !== nodes[node]) copyDigest(leaves, at, digests, ++node);
    else if (!digestsEqual(digestAt(leaves, DIGEST_WORDS * at), digestAt(digests, DIGEST_WORDS * node)))
      return undefined;
  }
  return digests;
}
