import type { CompiledCircuit } from '../../air/compile.js';
import { strideOf } from '../../streaming/feeder.js';
import { bind, runOnRows } from '../../streaming/row-pass.js';
import { range } from '../../math/runs.js';
import { hostColumns } from '../../streaming/matrix.js';
import { Workspace, type WorkspacePlan } from '../../streaming/workspace.js';
import { openBackend, withDevice, type Backend } from '../backend.js';
import type { SplitTrace } from './columns.js';
import { locate } from './graph.js';

export interface BackendOption {
  /** The result of `openBackend`. By default, Wasm on the calling thread. */
  readonly backend?: Backend;
}

/** The most words in a block of a circuit's inputs or outputs, and in one transfer. */
const BLOCK_WORDS = 2 ** 21;
const PIECE_WORDS = 2 ** 18;

let defaultBackend: Backend | undefined;

export async function backendOf({ backend }: BackendOption): Promise<Backend> {
  return backend === undefined ? (defaultBackend ??= await openBackend('wasm')) : backend;
}

/** The prover's streaming on the backend's device. Matrices that `task` makes last as long as it does. */
export function withWorkspace<T>(
  backend: Backend,
  plan: WorkspacePlan,
  task: (workspace: Workspace) => Promise<T>,
  budgetBytes?: number,
): Promise<T> {
  return withDevice(
    backend,
    async (device, ledger) => {
      const workspace = await Workspace.open([device], ledger, plan);
      try {
        return await task(workspace);
      } finally {
        await workspace.close();
      }
    },
    budgetBytes,
  );
}

/** The word columns that a circuit writes. The row after the last is the first. */
export async function runOverTrace(
  backend: Backend,
  compiled: CompiledCircuit,
  trace: SplitTrace,
): Promise<BigUint64Array[]> {
  const { rows } = trace;
  const read = compiled.inputs.map(locate).map(({ table, column, word }) => trace[table][column][word]);
  const circuit = { ...bind(compiled, trace.challenges), inputs: range(read.length) };
  const source = hostColumns(read.length > 0 ? read : [new BigUint64Array(rows)]);

  const blockRows = Math.min(2 * rows, Math.ceil(BLOCK_WORDS / Math.max(source.columns, circuit.outputs)));
  const stride = strideOf(blockRows + 1);
  const workWords = { input: source.columns * stride, output: circuit.outputs * stride, state: 1 };
  const results = range(circuit.outputs).map(() => new BigUint64Array(rows));
  await withWorkspace(backend, { workers: 1, workWords, pieceWords: PIECE_WORDS }, (workspace) =>
    runOnRows(workspace, {
      circuit,
      source,
      sink: (feeder, block, row) => feeder.download(block, (column) => results[column].subarray(row, row + block.rows)),
    }),
  );
  return results;
}
