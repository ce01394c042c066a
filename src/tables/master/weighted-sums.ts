import { CircuitBuilder } from '../../air/circuit.js';
import { compile } from '../../air/compile.js';
import { bind, runOnRows, saveTo } from '../../backend/streaming/row-pass.js';
import type { ColumnSource, Table } from '../../backend/streaming/table.js';
import type { Workspace } from '../../backend/streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';

/** Σ weights[i]·(word column first + i). */
export interface WeightedSum {
  readonly first: number;
  readonly weights: readonly XFelt[];
}

/** A table with one extension column for each sum. */
export async function sumColumns(
  workspace: Workspace,
  source: ColumnSource,
  sums: readonly WeightedSum[],
): Promise<Table> {
  const builder = new CircuitBuilder();
  let challenge = 0;
  const outputs = sums.map(({ first, weights }) =>
    weights
      .map((_, column) => builder.mul(builder.challenge(challenge++), builder.input(first + column, 1, 'current')))
      .reduce((sum, term) => builder.add(sum, term)),
  );
  const circuit = bind(
    compile(builder, outputs),
    sums.flatMap((sum) => sum.weights),
  );
  const table = workspace.table('weighted sums', circuit.outputs, source.rows);
  await runOnRows(workspace, { circuit, source, sink: saveTo(table) });
  return table;
}
