import { sliceColumns, sliceRows } from '../../backend/kernels.js';
import { readable } from '../../streaming/in-place.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { Cell, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { DIGEST_WORDS, type Digest } from '../../hash/digest.js';
import { authenticationNodeIndices, MerkleTree } from '../../hash/merkle.js';

/** A Wasm worker cannot pause within a subtree, and takes about 80 ms for one of this size. */
const MOST_WASM_SUBTREE_LEAVES = 2 ** 17;

/** From each corner, `count` cells along its row. */
function wordsFrom(corners: readonly Cell[], count: number): Cell[] {
  const cells: Cell[] = [];
  for (const { column, row } of corners) {
    for (let word = 0; word < count; word++) cells.push({ column: column + word, row });
  }
  return cells;
}

/** Some points of a matrix in the `CosetLayout`, which has `leafWords` words for each. */
export function readLeaves(leaves: Matrix, leafWords: number, indices: readonly number[]): Promise<BigUint64Array> {
  const cosets = leaves.columns / leafWords;
  const corners = indices.map((index) => ({ column: (index % cosets) * leafWords, row: Math.floor(index / cosets) }));
  return leaves.gather(wordsFrom(corners, leafWords));
}

/**
 * A Merkle tree whose nodes stay where the matrices are. The devices build a subtree for each block of leaves, and the
 * host joins their roots.
 */
export class MatrixMerkleTree {
  /** In the `CosetLayout`. */
  readonly leaves: Matrix;
  readonly leafCount: number;
  readonly #leafWords: number;
  /** Five columns for each subtree; row i is its node i. */
  readonly #subtrees: Matrix;
  readonly #top: MerkleTree;

  private constructor(leaves: Matrix, leafWords: number, subtrees: Matrix, top: MerkleTree) {
    this.leaves = leaves;
    this.leafCount = top.leafCount * subtrees.rows;
    this.#leafWords = leafWords;
    this.#subtrees = subtrees;
    this.#top = top;
  }

  /** A leaf of fewer than five words is padded with zeros. */
  static async build(workspace: Workspace, leaves: Matrix, leafWords: number): Promise<MatrixMerkleTree> {
    const cosets = leaves.columns / leafWords;
    const mostLeaves = workspace.devicesHoldMatrices ? Infinity : MOST_WASM_SUBTREE_LEAVES;
    const rows = workspace.sharedBlockRows(
      leaves.rows,
      (block) =>
        cosets * block <= mostLeaves &&
        leaves.columns <= workspace.capacity('input', block) &&
        DIGEST_WORDS <= workspace.capacity('output', 2 * cosets * block),
    );
    const width = cosets * rows;
    const blocks = splitEvenly(leaves.rows, rows);
    const subtrees = workspace.matrix('a Merkle tree', DIGEST_WORDS * blocks.length, width);
    await workspace.each(blocks, async ({ first }, feeder) => {
      const block = await readable(feeder, leaves, { column: 0, row: first, columns: leaves.columns, rows }, 'input');
      const nodes = feeder.region('output', DIGEST_WORDS, 2 * width);
      if (leafWords < DIGEST_WORDS) feeder.run({ kernel: 'clear', target: nodes });
      for (const word of range(leafWords)) {
        const source = { ...sliceColumns(block, word, cosets), stride: leafWords * block.stride };
        const target = { ...sliceRows(sliceColumns(nodes, word, cosets), width, rows), stride: 1, step: cosets };
        feeder.run({ kernel: 'copy', source, target });
      }
      feeder.run({ kernel: 'merkle', nodes });
      await subtrees.save(feeder, sliceRows(nodes, 0, width), { column: (DIGEST_WORDS * first) / rows, row: 0 });
    });
    const roots = await subtrees.gather(wordsFrom([{ column: 0, row: 1 }], subtrees.columns));
    return new MatrixMerkleTree(leaves, leafWords, subtrees, new MerkleTree(roots));
  }

  get root(): Digest {
    return this.#top.root;
  }

  /** The words of each leaf, without padding. */
  readLeaves(indices: readonly number[]): Promise<BigUint64Array> {
    return readLeaves(this.leaves, this.#leafWords, indices);
  }

  async authenticationStructure(leafIndices: readonly number[]): Promise<BigUint64Array> {
    // Node numbers descend, so leaves come first, then nodes of the subtrees, then those of the top.
    const nodes = authenticationNodeIndices(this.leafCount, leafIndices);
    const leaves = nodes.filter((node) => node >= this.leafCount);
    const top = nodes.filter((node) => node < 2 * this.#top.leafCount);
    const inner = nodes.slice(leaves.length, nodes.length - top.length);
    const [leafWords, innerWords] = await Promise.all([
      this.readLeaves(leaves.map((node) => node - this.leafCount)),
      this.#subtrees.gather(
        wordsFrom(
          inner.map((node) => this.#cornerOf(node)),
          DIGEST_WORDS,
        ),
      ),
    ]);
    const words = new BigUint64Array(DIGEST_WORDS * nodes.length);
    leaves.forEach((_, at) =>
      words.set(leafWords.subarray(at * this.#leafWords, (at + 1) * this.#leafWords), DIGEST_WORDS * at),
    );
    words.set(innerWords, DIGEST_WORDS * leaves.length);
    words.set(
      top.flatMap((node) => this.#top.node(node)),
      DIGEST_WORDS * (nodes.length - top.length),
    );
    return words;
  }

  free(): void {
    this.leaves.free();
    this.#subtrees.free();
  }

  #cornerOf(node: number): Cell {
    const levelWidth = 2 ** (31 - Math.clz32(node));
    const subtreeWidth = levelWidth / this.#top.leafCount;
    const subtree = Math.floor((node - levelWidth) / subtreeWidth);
    return { column: DIGEST_WORDS * subtree, row: subtreeWidth + (node % subtreeWidth) };
  }
}
