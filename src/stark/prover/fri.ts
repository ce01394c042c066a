import { sliceColumns } from '../../backend/kernels.js';
import { range, splitEvenly } from '../../backend/streaming/runs.js';
import type { Table } from '../../backend/streaming/table.js';
import type { Workspace } from '../../backend/streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';
import { base } from '../../math/field.js';
import { TableTree } from '../../tables/master/table-tree.js';
import { inverseNtt } from '../../wasm/vector.js';
import { friDomain, pointOf, type FriDomain } from '../fri-shape.js';
import type { Parameters } from '../parameters.js';
import type { ProverTranscript } from '../transcript.js';

/** FRI's commit phase. Returns the tree of each codeword, for the queries. */
export async function commitToFoldings(
  workspace: Workspace,
  parameters: Parameters,
  codeword: Table,
  transcript: ProverTranscript,
): Promise<TableTree[]> {
  const trees: TableTree[] = [];
  for (let round = 0; ; round++) {
    const thisRound = workspace.part(2 ** -(round + 1));
    const tree = await TableTree.build(thisRound.part(0.9), codeword, 3);
    trees.push(tree);
    transcript.send({ kind: 'merkleRoot', root: tree.root });
    if (round === parameters.friRounds) break;
    const [challenge] = transcript.sampleScalars(1);
    codeword = await fold(thisRound.part(0.1), codeword, friDomain(parameters, round), challenge);
  }

  const last = trees[parameters.friRounds];
  const words = await last.readLeaves(range(last.leafCount));
  transcript.send({ kind: 'friCodeword', words });
  transcript.send({ kind: 'friPolynomial', words: interpolate(words) });
  return trees;
}

/** The opposite of a point lies half a coset further down, or, in cosets of one row, half the cosets further on. */
async function fold(workspace: Workspace, codeword: Table, domain: FriDomain, challenge: XFelt): Promise<Table> {
  const cosets = codeword.columns / 3;
  const [columns, rows] = codeword.rows > 1 ? [codeword.columns, codeword.rows / 2] : [codeword.columns / 2, 1];
  const folded = workspace.table('a FRI codeword', columns, rows);
  const cosetRatio = base.inverse(domain.generator);
  const blockRows = workspace.sharedBlockRows(
    rows,
    (block) => 2 * columns <= workspace.capacity('input', block) && columns <= workspace.capacity('output', block),
  );
  await workspace.each(splitEvenly(rows, blockRows), async ({ first: row }, lane) => {
    const pairs = lane.region('input', 2 * columns, blockRows);
    const [low, high] = [sliceColumns(pairs, 0, columns), sliceColumns(pairs, columns, columns)];
    await codeword.load(lane, { column: 0, row }, low);
    await codeword.load(lane, { column: codeword.columns - columns, row: row + codeword.rows - rows }, high);
    const target = lane.region('output', columns, blockRows);
    const start = base.inverse(pointOf(domain, row * cosets));
    lane.run({
      kernel: 'fold',
      low,
      high,
      target,
      challenge,
      start,
      cosetRatio,
      rowRatio: base.pow(cosetRatio, cosets),
    });
    await folded.save(lane, target, { column: 0, row });
  });
  return folded;
}

/** Extension elements, three words each. */
function interpolate(codeword: BigUint64Array): BigUint64Array {
  const columns = range(3).map((word) => codeword.filter((_, index) => index % 3 === word));
  for (const column of columns) inverseNtt(column);
  return codeword.map((_, index) => columns[index % 3][Math.floor(index / 3)]);
}
