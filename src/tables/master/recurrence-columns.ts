import type { AuxRecurrences } from '../../air/aux-recurrences.js';
import { sliceColumns, type Region } from '../../backend/kernels.js';
import { withBridgedInputs } from '../../streaming/bridged-inputs.js';
import type { Feeder } from '../../streaming/feeder.js';
import { bind, blockFits, runOnBlock } from '../../streaming/row-pass.js';
import { range, runsOf, splitEvenly } from '../../math/runs.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';

interface RecurrencePass {
  readonly challenges: readonly XFelt[];
  readonly source: ColumnSource;
  readonly rows: number;
  readonly target: Matrix;
}

/** The running values after a block, on their way to the worker that has the next. Undefined after a failure. */
type Carry = BigUint64Array[] | undefined;

/**
 * Each block of rows is a job. Its steps, which are most of the work, wait for nothing; only its scan waits for the
 * running values of the block before. A single device keeps those where they are.
 */
export function runRecurrences(
  workspace: Workspace,
  { columns, initial, step: stepCircuit }: AuxRecurrences,
  { challenges, source, rows, target }: RecurrencePass,
): Promise<void> {
  const start = withBridgedInputs(bind(initial, challenges), workspace.bridgeableColumns(1));
  const circuit = withBridgedInputs(bind(stepCircuit, challenges), workspace.bridgeableColumns(rows));
  const words = 3 * columns.length;
  const fits = blockFits(workspace, circuit);
  const blockRows = workspace.sharedBlockRows(
    rows,
    (block) => fits(block) && words <= workspace.capacity('input', block),
  );
  let latest: Promise<Carry> = Promise.resolve(undefined);

  return workspace.each(splitEvenly(rows, blockRows), async (block, feeder) => {
    const before = latest;
    let handOn!: (carry: Carry | Promise<Carry>) => void;
    latest = new Promise((resolve) => (handOn = resolve));
    try {
      const carry = feeder.region('state', words, 1);
      if (block.first === 0) await runOnBlock(feeder, start, source, rows, { first: 0, count: 1 }, carry);
      const steps = feeder.region('output', 2 * words, block.count);
      await runOnBlock(feeder, circuit, source, rows, block, steps);
      if (workspace.workers > 1 && block.first > 0) {
        await feeder.checkpoint();
        const carried = await before;
        // The job that failed ends the pass with its error.
        if (!carried) return;
        await feeder.upload(carry, (column) => carried[column]);
      }
      const values = feeder.region('input', words, block.count);
      feeder.run({ kernel: 'scan', steps, carry, target: values });
      if (workspace.workers > 1) await feeder.startSave(words, () => readCarry(feeder, carry, handOn));
      for (const { first, count } of runsOf(columns)) {
        const run = sliceColumns(values, 3 * columns.indexOf(first), 3 * count);
        await target.save(feeder, run, { column: 3 * first, row: block.first });
      }
    } finally {
      handOn(undefined);
    }
  });
}

function readCarry(feeder: Feeder, carry: Region, handOn: (carry: Promise<Carry>) => void): Promise<void> {
  const columns = range(carry.columns).map(() => new BigUint64Array(1));
  const read = feeder.device.read(carry, columns);
  handOn(read.then(() => columns).catch(() => undefined));
  return read;
}
