import type { Lowering } from '../../air/lowering.js';
import { sliceColumns, sliceRows } from '../../backend/kernels.js';
import { bind, runOnRows } from '../../streaming/row-pass.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';

interface LoweringPass {
  readonly lowering: Lowering;
  readonly challenges: readonly XFelt[];
  readonly source: ColumnSource;
  readonly rows: number;
  /** Its last columns are filled. */
  readonly target: Matrix;
}

/** Fills the columns that bring the constraints down to degree 4. */
export function fillLoweringColumns(workspace: Workspace, pass: LoweringPass): Promise<void> {
  const { lowering, challenges, source, rows, target } = pass;
  const { first, count } = lowering.transitionColumns;
  return runOnRows(workspace, {
    circuit: bind(lowering.circuit, challenges),
    source,
    rows,
    sink(feeder, outputs, row) {
      // The last row has no transition.
      if (row + outputs.rows === rows && count > 0) {
        feeder.run({ kernel: 'clear', target: sliceRows(sliceColumns(outputs, first, count), outputs.rows - 1, 1) });
      }
      return target.save(feeder, outputs, { column: target.columns - outputs.columns, row });
    },
  });
}
