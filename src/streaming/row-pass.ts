import type { CompiledCircuit } from '../air/compile.js';
import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import { sliceColumns, sliceRows, type Region } from '../backend/kernels.js';
import { withBridgedInputs } from './bridged-inputs.js';
import type { BoundCode, Feeder } from './feeder.js';
import { runsOf, splitEvenly, type Run } from '../math/runs.js';
import type { ColumnSource, Matrix } from './matrix.js';
import type { Workspace } from './workspace.js';

export interface BoundCircuit extends BoundCode, Omit<CompiledCircuit, 'constants' | 'recipe'> {}

export function bind(circuit: CompiledCircuit, challenges: readonly (XFelt | Felt)[] = []): BoundCircuit {
  const { code, registers, inputs, outputs, usesNextRow } = circuit;
  return { code, registers, inputs, outputs, usesNextRow, constants: circuit.constants(challenges) };
}

/** Takes a block of a circuit's outputs, which lies in the feeder's output buffer. */
export type Sink = (feeder: Feeder, outputs: Region, firstRow: number) => Promise<void>;

export function saveTo(matrix: Matrix, column = 0): Sink {
  return (feeder, outputs, row) => matrix.save(feeder, outputs, { column, row });
}

export function blockFits(workspace: Workspace, circuit: BoundCircuit): (rows: number) => boolean {
  return (rows) =>
    circuit.inputs.length <= workspace.capacity('input', rows + 1) &&
    circuit.outputs <= workspace.capacity('output', rows);
}

/** Loads what the circuit reads of a block, and runs it there. The row after the last of `height` is row 0. */
export async function runOnBlock(
  feeder: Feeder,
  circuit: BoundCircuit,
  source: ColumnSource,
  height: number,
  block: Run,
  outputs: Region,
): Promise<void> {
  const inputs = feeder.region(
    'input',
    Math.max(1, circuit.inputs.length),
    block.count + (circuit.usesNextRow ? 1 : 0),
  );
  const straight = Math.min(inputs.rows, height - block.first);
  let at = 0;
  for (const { first: column, count } of runsOf(circuit.inputs)) {
    const target = sliceColumns(inputs, at, count);
    await source.load(feeder, { column, row: block.first }, sliceRows(target, 0, straight));
    if (straight < inputs.rows) await source.load(feeder, { column, row: 0 }, sliceRows(target, straight, 1));
    at += count;
  }
  await feeder.runCode(circuit, inputs, outputs);
}

export interface RowPass {
  readonly circuit: BoundCircuit;
  readonly source: ColumnSource;
  /** By default, all rows of the source. */
  readonly rows?: number;
  /** Blocks are at least this long, unless the matrix is shorter. */
  readonly leastBlockRows?: number;
  readonly sink: Sink;
}

/** Runs a circuit on every row, in blocks that are shared among the workers. */
export function runOnRows(workspace: Workspace, pass: RowPass): Promise<void> {
  const { source, rows = source.rows, leastBlockRows = 1, sink } = pass;
  const circuit = withBridgedInputs(pass.circuit, workspace.bridgeableColumns(rows));
  const blockRows = Math.max(leastBlockRows, workspace.sharedBlockRows(rows, blockFits(workspace, circuit)));
  return workspace.each(splitEvenly(rows, blockRows), async (block, feeder) => {
    const outputs = feeder.region('output', circuit.outputs, block.count);
    await runOnBlock(feeder, circuit, source, rows, block, outputs);
    await sink(feeder, outputs, block.first);
  });
}
