import { sliceColumns, sliceRows, type KernelCall } from '../kernels.js';
import { splitEvenly } from '../../math/runs.js';

/** A long call is cut into slices, between which a worker can pause. Each of these takes some tens of milliseconds. */
export interface SliceSizes {
  readonly absorbedWords: number;
  readonly transformedWords: number;
  /** Words of bytecode, times rows. */
  readonly circuitWords: number;
  readonly dotProducts: number;
}

const SIZES: SliceSizes = {
  absorbedWords: 2 ** 19,
  transformedWords: 2 ** 22,
  circuitWords: 2 ** 25,
  dotProducts: 2 ** 24,
};

/** Calls that together do what `call` does. The kernels that are not cut cost little for each word of their buffers. */
export function slicesOf(call: KernelCall, sizes: SliceSizes = SIZES): KernelCall[] {
  const cut = (length: number, limit: number, slice: (first: number, count: number) => KernelCall): KernelCall[] => {
    if (length <= limit) return [call];
    const longest = 2 ** Math.floor(Math.log2(Math.max(1, limit)));
    return splitEvenly(length, longest).map(({ first, count }) => slice(first, count));
  };
  switch (call.kernel) {
    case 'absorb':
      return cut(call.source.rows, sizes.absorbedWords / call.source.columns, (first, rows) => ({
        ...call,
        source: sliceRows(call.source, first, rows),
        state: sliceRows(call.state, first, rows),
      }));
    case 'evaluate':
    case 'interpolate':
      return cut(call.target.columns, sizes.transformedWords / call.target.rows, (first, columns) => ({
        ...call,
        source: sliceColumns(call.source, first, columns),
        target: sliceColumns(call.target, first, columns),
      }));
    case 'circuit':
      return cut(call.outputs.rows, sizes.circuitWords / call.codeLength, (first, rows) => ({
        ...call,
        inputs: sliceRows(call.inputs, first, rows + call.inputs.rows - call.outputs.rows),
        outputs: sliceRows(call.outputs, first, rows),
      }));
    case 'dot':
      return cut(call.left.rows, sizes.dotProducts / (call.left.columns * call.right.columns), (first, rows) => ({
        ...call,
        left: sliceRows(call.left, first, rows),
        right: sliceRows(call.right, first, rows),
      }));
    default:
      return [call];
  }
}
