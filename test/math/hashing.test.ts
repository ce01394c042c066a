import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { digestToHex, hashPair, hashVarlen, MerkleTree, P, permute, Sponge } from '../../src/entries/math.js';
import { refusal, SEEDED, someWords } from './support.js';

describe('Tip5', () => {
  const words = [...someWords(10)];

  it('builds both hashes and the sponge on one permutation', () => {
    expect(hashPair(words.slice(0, 5), words.slice(5))).toEqual(permute([...words, ...Array(6).fill(1)]).slice(0, 5));
    expect(hashVarlen([7])).toEqual(permute([7, 1, ...Array(14).fill(0)]).slice(0, 5));
    const sponge = new Sponge();
    sponge.absorb(words);
    expect(sponge.squeeze()).toEqual(permute([...words, ...Array(6).fill(0)]).slice(0, 10));
  });

  it('says what is wrong with an argument', () => {
    expect(() => permute(words)).toThrow(refusal(/^state: expected 16 words, got 10/));
    expect(() => hashVarlen([P])).toThrow(refusal(/^words\[0\]/));
    expect(() => hashPair(words, words)).toThrow(refusal(/^left: /));
    expect(() => new Sponge().absorb([1])).toThrow(refusal(/multiple of 10/));
    expect(() => new Sponge().sampleIndices(10, 1)).toThrow(refusal(/^bound: /));
  });
});

describe('a Merkle tree', () => {
  const leaves = Array.from({ length: 16 }, (_, index) => hashVarlen([index]));
  const tree = new MerkleTree(leaves);

  it('gives paths that hash up to its root', () => {
    const climb = (node, sibling, level) => ((11 >> level) & 1 ? hashPair(sibling, node) : hashPair(node, sibling));
    expect(tree.path(11).reduce(climb, leaves[11])).toEqual(tree.root);
    expect(new MerkleTree(leaves.map(digestToHex)).root).toEqual(tree.root);
    expect(new MerkleTree([leaves[3]]).root).toEqual(leaves[3]);
  });

  it('accepts its own proofs, and none that is altered', () => {
    const law = fc.property(fc.array(fc.nat(15), { minLength: 1, maxLength: 7 }), (indices) => {
      const proof = tree.open(indices);
      expect(MerkleTree.verify(tree.root, proof)).toBe(true);
      expect(MerkleTree.verify(leaves[0], proof)).toBe(false);
      for (const change of [
        { leaves: proof.leaves.with(0, tree.root) },
        { leaves: proof.leaves.slice(1) },
        { leafIndices: indices.with(0, indices[0] ^ 1) },
        { leafIndices: indices.with(0, indices[0] + 16) },
        { leafCount: 32 },
        { authenticationStructure: proof.authenticationStructure.with(0, tree.root) },
        { authenticationStructure: [...proof.authenticationStructure, tree.root] },
      ]) {
        expect(MerkleTree.verify(tree.root, { ...proof, ...change })).toBe(false);
      }
    });
    fc.assert(law, SEEDED);
  });

  it('says what is wrong with an argument', () => {
    expect(() => new MerkleTree(leaves.slice(1))).toThrow(refusal(/number of leaves: .*got 15/));
    expect(() => new MerkleTree([])).toThrow(refusal(/got 0/));
    expect(() => tree.open([3, 16])).toThrow(refusal(/^leafIndices\[1\]: .*below 16/));
    expect(() => MerkleTree.verify(tree.root, { ...tree.open([1]), leafIndices: [], leaves: [] })).toThrow(
      refusal(/^leafIndices/),
    );
  });
});
