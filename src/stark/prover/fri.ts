import { sliceColumns, type Region } from '../../backend/kernels.js';
import { fillBlock, type Block } from '../../streaming/in-place.js';
import type { Feeder } from '../../streaming/feeder.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { Cell, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { MerkleTree } from '../../hash/merkle.js';
import type { XFelt } from '../../math/extension.js';
import { base } from '../../math/field.js';
import { readLeaves, MatrixMerkleTree } from '../../tables/commitment/merkle-tree.js';
import { inverseNtt } from '../../math/packed/vector.js';
import { friDomain, friQueries, pointOf, type FriDomain, type FriShape } from '../fri-shape.js';
import type { ProofItem } from '../proof-items.js';
import type { ProverTranscript } from '../transcript.js';
import { friLeaves } from '../verifier/openings.js';

/** FRI's commit phase. Returns the tree of each codeword that is queried. */
export async function commitToFoldings(
  workspace: Workspace,
  parameters: FriShape,
  codeword: Matrix,
  transcript: ProverTranscript,
): Promise<MatrixMerkleTree[]> {
  const trees: MatrixMerkleTree[] = [];
  for (let round = 0; round < parameters.friRounds; round++) {
    const tree = await MatrixMerkleTree.build(workspace, codeword, 3);
    trees.push(tree);
    transcript.send({ kind: 'merkleRoot', root: tree.root });
    const [challenge] = transcript.sampleScalars(1);
    codeword = await fold(workspace, codeword, friDomain(parameters, round), challenge);
  }
  if (trees.length === 0) trees.push(await MatrixMerkleTree.build(workspace, codeword, 3));

  // The last codeword is sent whole, so the host finds its root without another readback.
  const words = await readLeaves(codeword, 3, range((codeword.columns / 3) * codeword.rows));
  transcript.send({ kind: 'merkleRoot', root: new MerkleTree(friLeaves(words)).root });
  transcript.send({ kind: 'friCodeword', words });
  transcript.send({ kind: 'friPolynomial', words: interpolate(words) });
  return trees;
}

/** FRI's query phase, for the trees of `commitToFoldings`. All its reads start at once, and so share a readback. */
export function answerQueries(
  parameters: FriShape,
  trees: readonly MatrixMerkleTree[],
  queryIndices: readonly number[],
): Promise<ProofItem[]> {
  return Promise.all(
    friQueries(parameters, queryIndices).map(async ({ round, indices }): Promise<ProofItem> => {
      const tree = trees[round];
      const [words, authentication] = await Promise.all([
        tree.readLeaves(indices),
        tree.authenticationStructure(indices),
      ]);
      return { kind: 'friResponse', words, authentication };
    }),
  );
}

/** The opposite of a point lies half a coset further down, or, in cosets of one row, half the cosets further on. */
async function fold(workspace: Workspace, codeword: Matrix, domain: FriDomain, challenge: XFelt): Promise<Matrix> {
  const cosets = codeword.columns / 3;
  const [columns, rows] = codeword.rows > 1 ? [codeword.columns, codeword.rows / 2] : [codeword.columns / 2, 1];
  const folded = workspace.matrix('a FRI codeword', columns, rows);
  const cosetRatio = base.inverse(domain.generator);
  const rowRatio = base.pow(cosetRatio, cosets);
  const blockRows = workspace.sharedBlockRows(
    rows,
    (block) => 2 * columns <= workspace.capacity('input', block) && columns <= workspace.capacity('output', block),
  );
  await workspace.each(splitEvenly(rows, blockRows), async ({ first: row }, feeder) => {
    const block = { column: 0, row, columns, rows: blockRows };
    const opposite = { column: codeword.columns - columns, row: row + codeword.rows - rows };
    const [low, high] = await readPair(feeder, codeword, block, opposite);
    const start = base.inverse(pointOf(domain, row * cosets));
    await fillBlock(feeder, { matrix: folded, block, standIn: 'output' }, (target) =>
      feeder.run({ kernel: 'fold', low, high, target, challenge, start, cosetRatio, rowRatio }),
    );
  });
  return folded;
}

/** A block, and another of its shape. Both may take the input buffer. */
async function readPair(feeder: Feeder, matrix: Matrix, block: Block, other: Cell): Promise<Region[]> {
  const { columns, rows } = block;
  const regions: Region[] = [];
  for (const [index, corner] of [block, other].entries()) {
    const place = matrix.place?.(corner, columns, rows);
    regions.push(place ?? sliceColumns(feeder.region('input', 2 * columns, rows), index * columns, columns));
    if (!place) await matrix.load(feeder, corner, regions[index]);
  }
  return regions;
}

/** Extension elements, three words each. */
function interpolate(codeword: BigUint64Array): BigUint64Array {
  const columns = range(3).map((word) => codeword.filter((_, index) => index % 3 === word));
  for (const column of columns) inverseNtt(column);
  return codeword.map((_, index) => columns[index % 3][Math.floor(index / 3)]);
}
