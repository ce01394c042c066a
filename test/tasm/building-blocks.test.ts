import { describe, expect, it } from 'vitest';
import {
  absorbRange,
  asm,
  digest,
  ERROR_IDS,
  felt,
  hashRange,
  inspect,
  list,
  merkleRoot,
} from '../../src/entries/tasm.js';
import { array, staticAllocator, u64, verifyMerklePath, xfelt, type Digest } from '../../src/entries/tasm.js';
import { MerkleTree } from '../../src/hash/merkle.js';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { Sponge } from '../../src/hash/sponge.js';
import { hashVarlen } from '../../src/hash/tip5.js';
import { P } from '../../src/math/field.js';
import { errorOf } from '../vm/support.js';
import { runOn } from './support.js';

const words = seededWords(new Uint8Array(32), 0, 100);
const ram = new Map(Array.from(words, (word, at) => [BigInt(at), word]));

describe('staticAllocator', () => {
  it('hands out adjoining ranges, above the pages of map', () => {
    const { allocate } = staticAllocator();
    expect([u64, 0, 7, felt].map((size) => allocate(size) - 2n ** 63n)).toEqual([0n, 2n, 2n, 9n]);
  });

  it('refuses a dynamic size, a bad count, and the end of memory', () => {
    const { allocate } = staticAllocator(-3);
    expect(errorOf(() => allocate(list(felt))).message).toContain('a static size');
    expect(errorOf(() => allocate(-1)).message).toContain('a whole number of words, got -1');
    expect(errorOf(() => allocate(4)).message).toContain('pass the end of memory');
    expect(allocate(3)).toBe(P - 3n);
  });
});

describe('hashing a range', () => {
  it.each([0, 1, 9, 10, 11, 25, 40])('of %i words equals hashVarlen, and writes nothing', (count) => {
    const state = runOn([77, 3, count], asm`call ${hashRange()}`, ram);
    expect(state.stack).toEqual([77n, ...hashVarlen(words.subarray(3, 3 + count)).toReversed()]);
    expect(state.ram).toEqual(ram);
  });

  it('goes on from the state of the sponge', () => {
    const sponge = new Sponge();
    sponge.padAndAbsorb(words.subarray(0, 4));
    sponge.padAndAbsorb(words.subarray(20, 39));
    const code = asm`sponge_init call ${absorbRange()} call ${absorbRange()} sponge_squeeze`;
    expect(runOn([20, 19, 0, 4], code, ram).stack).toEqual([...sponge.squeeze()].reverse());
  });
});

describe('Merkle trees', () => {
  it.each([
    [0, digest],
    [4, digest],
    [3, xfelt],
    [1, felt],
  ])('have the root of the host at depth %i', (depth, leaf) => {
    const size = leaf.staticSize!;
    const leaves = new BigUint64Array(5 * 2 ** depth).map((_, at) =>
      at % 5 < size ? words[2 + size * Math.floor(at / 5) + (at % 5)] : 0n,
    );
    const { stack } = runOn([77, 2], asm`call ${merkleRoot(depth, leaf)}`, ram);
    expect(stack).toEqual([77n, ...new MerkleTree(leaves).root.toReversed()]);
  });

  const tree = new MerkleTree(words.slice(0, 40));
  const verify = (index: number, leaf: Digest) => {
    const stack = [...tree.root.toReversed(), index, ...leaf.toReversed()].map((word) => asm`push ${word}`);
    const digests = [12, 7, 2].map((node) => tree.node(node));
    return inspect({ program: asm`${stack} call ${verifyMerklePath(3)} halt`, nonDeterminism: { digests } });
  };

  it('take a true path, and no other leaf, place or index beyond the tree', () => {
    expect(verify(5, tree.node(13)).stack).toHaveLength(16);
    const idOf = (index: number, node: number) => Number(errorOf(() => verify(index, tree.node(node))).details.errorId);
    const { merkleRootWrong, leafIndexTooLarge } = ERROR_IDS;
    expect([idOf(5, 12), idOf(4, 13), idOf(13, 13)]).toEqual([merkleRootWrong, merkleRootWrong, leafIndexTooLarge]);
  });

  it('refuse a depth or a leaf that cannot be', () => {
    expect(errorOf(() => verifyMerklePath(33)).message).toBe('depth: expected an integer from 0 to 32, got 33');
    expect(errorOf(() => merkleRoot(2, array(felt, 6))).message).toContain('at most 5 words');
  });
});
