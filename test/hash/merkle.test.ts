import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Digest } from '../../src/hash/digest.js';
import { authenticationNodeIndices, MerkleTree, openTree, type OpenedTree } from '../../src/hash/merkle.js';
import { hashPair, hashVarlen } from '../../src/hash/tip5.js';

const leavesOf = (count: number) => Array.from({ length: count }, (_, index) => hashVarlen([BigInt(index)]));
const pack = (digests: Digest[]) => BigUint64Array.from(digests.flat());

function rootOf(leaves: Digest[]): Digest {
  const half = leaves.length / 2;
  return leaves.length === 1 ? leaves[0] : hashPair(rootOf(leaves.slice(0, half)), rootOf(leaves.slice(half)));
}

function openingOf(leafCount: number, leafIndices: number[]) {
  const leaves = leavesOf(leafCount);
  const tree = new MerkleTree(pack(leaves));
  const authentication = tree.authenticationStructure(leafIndices);
  return {
    tree,
    opening: { leafCount, leafIndices, leaves: pack(leafIndices.map((at) => leaves[at])), authentication },
  };
}

describe('Merkle trees', () => {
  test.each([1, 2, 4, 32])('%i leaves give the root of the definition', (count) => {
    expect(new MerkleTree(pack(leavesOf(count))).root).toEqual(rootOf(leavesOf(count)));
  });

  test('authentication lists the nodes that cannot be computed, from the highest number down', () => {
    expect(authenticationNodeIndices(8, [0])).toEqual([9, 5, 3]);
    expect(authenticationNodeIndices(8, [6, 0, 1, 6])).toEqual([15, 6, 5]);
    expect(authenticationNodeIndices(4, [3, 2, 1, 0])).toEqual([]);
    expect(authenticationNodeIndices(1, [0])).toEqual([]);
  });

  test('node numbers stay right above 2^31', () => {
    const expected = Array.from({ length: 31 }, (_, level) => 2 ** (32 - level) - 2);
    expect(authenticationNodeIndices(2 ** 31, [2 ** 31 - 1])).toEqual(expected);
  });

  test('any opening leads to the root, and gives the path of each leaf', () => {
    fc.assert(
      fc.property(fc.nat(5), fc.array(fc.nat(31), { minLength: 1 }), (height, picks) => {
        const leafCount = 2 ** height;
        const leafIndices = picks.map((pick) => pick % leafCount);
        const { tree, opening } = openingOf(leafCount, leafIndices);
        const opened = openTree(opening) as OpenedTree;
        expect(opened.root).toEqual(tree.root);
        for (const index of leafIndices) {
          const siblings = Array.from({ length: height }, (_, level) => tree.node(((leafCount + index) >> level) ^ 1));
          expect(opened.path(index)).toEqual(siblings);
        }
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  test('a change to any word of an opening changes the root', () => {
    const { tree, opening } = openingOf(16, [11, 2, 3]);
    for (const words of [opening.leaves, opening.authentication]) {
      for (let at = 0; at < words.length; at++) {
        words[at] ^= 1n;
        expect((openTree(opening) as OpenedTree).root).not.toEqual(tree.root);
        words[at] ^= 1n;
      }
    }
  });

  test('an opening with a digest too few or too many leads nowhere', () => {
    const { opening } = openingOf(16, [5]);
    for (const digests of [3, 5]) {
      expect(openTree({ ...opening, authentication: pack(leavesOf(digests)) })).toBe('authentication-length');
    }
  });

  test('a repeated index must repeat its leaf', () => {
    const { opening } = openingOf(16, [5, 9, 5]);
    opening.leaves[14] ^= 1n;
    expect(openTree(opening)).toBe('conflicting-leaves');
  });
});
