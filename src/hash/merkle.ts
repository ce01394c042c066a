// Nodes are numbered as in a heap: the root is 1, the children of i are 2i and 2i + 1, and leaf j is leafCount + j.
// Leaf counts are powers of two up to 2^31, so a node's number fits an unsigned 32-bit shift.
import { hashPairs } from '../wasm/tip5.js';
import { DIGEST_WORDS, digestAt, digestsEqual, type Digest } from './digest.js';

const ROOT = 1;

const siblingOf = (node: number): number => (node ^ 1) >>> 0;

function copyDigest(source: BigUint64Array, from: number, target: BigUint64Array, to: number): void {
  for (let word = 0; word < DIGEST_WORDS; word++) target[DIGEST_WORDS * to + word] = source[DIGEST_WORDS * from + word];
}

/** The nodes between the given leaves and the root, level by level from the leaves up, each level descending. */
function pathLevels(leafCount: number, leafIndices: readonly number[]): number[][] {
  const distinct = (sorted: number[]): number[] => sorted.filter((node, at) => at === 0 || node !== sorted[at - 1]);
  const levels = [distinct(leafIndices.map((index) => leafCount + index).sort((a, b) => b - a))];
  for (let width = leafCount; width > 1; width /= 2) {
    levels.push(distinct(levels[levels.length - 1].map((node) => node >>> 1)));
  }
  return levels;
}

function missingSiblings(levels: number[][]): number[] {
  const missing: number[] = [];
  for (const level of levels.slice(0, -1)) {
    level.forEach((node, at) => {
      const sibling = siblingOf(node);
      if (sibling !== level[at - 1] && sibling !== level[at + 1]) missing.push(sibling);
    });
  }
  return missing;
}

/** The nodes that authenticate these leaves and cannot be computed from them, in the order that a proof lists them. */
export function authenticationNodeIndices(leafCount: number, leafIndices: readonly number[]): number[] {
  return missingSiblings(pathLevels(leafCount, leafIndices));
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
export function openTree({ leafCount, leafIndices, leaves, authentication }: MerkleOpening): OpenedTree | OpeningFault {
  const levels = pathLevels(leafCount, leafIndices);
  const siblings = missingSiblings(levels);
  if (authentication.length !== DIGEST_WORDS * siblings.length) return 'authentication-length';

  const known = new KnownNodes(levels.reduce((count, level) => count + level.length, siblings.length));
  for (const [at, leafIndex] of leafIndices.entries()) {
    const node = leafCount + leafIndex;
    if (!known.has(node)) known.add(node, leaves, at);
    else if (!digestsEqual(known.get(node), digestAt(leaves, DIGEST_WORDS * at))) return 'conflicting-leaves';
  }
  siblings.forEach((node, at) => known.add(node, authentication, at));
  for (const parents of levels.slice(1)) {
    const digests = hashPairs(known.childrenOf(parents));
    parents.forEach((node, at) => known.add(node, digests, at));
  }

  return {
    root: known.get(ROOT),
    path(leafIndex) {
      const path: Digest[] = [];
      for (let node = leafCount + leafIndex; node > ROOT; node >>>= 1) path.push(known.get(siblingOf(node)));
      return path;
    },
  };
}

/** Digests by node number, packed in one array. */
class KnownNodes {
  readonly #slots = new Map<number, number>();
  readonly #words: BigUint64Array;

  constructor(capacity: number) {
    this.#words = new BigUint64Array(DIGEST_WORDS * capacity);
  }

  has(node: number): boolean {
    return this.#slots.has(node);
  }

  add(node: number, digests: BigUint64Array, at: number): void {
    copyDigest(digests, at, this.#words, this.#slots.size);
    this.#slots.set(node, this.#slots.size);
  }

  get(node: number): Digest {
    return digestAt(this.#words, DIGEST_WORDS * this.#slots.get(node)!);
  }

  childrenOf(parents: readonly number[]): BigUint64Array {
    const pairs = new BigUint64Array(2 * DIGEST_WORDS * parents.length);
    parents.forEach((node, at) => {
      copyDigest(this.#words, this.#slots.get(2 * node)!, pairs, 2 * at);
      copyDigest(this.#words, this.#slots.get(2 * node + 1)!, pairs, 2 * at + 1);
    });
    return pairs;
  }
}
