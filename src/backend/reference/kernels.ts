import { referencePermutation } from '../../hash/tip5-reference.js';
import { extension, extensionAt, type XFelt } from '../../math/extension.js';
import { base, P, type Felt } from '../../math/field.js';
import { sliceColumns, type BufferId, type KernelName, type Kernels, type SteppedRegion } from '../kernels.js';
import { range } from '../../math/runs.js';
import { interpretRow } from './circuit.js';
import { evaluateOnCoset, interpolateOnCoset } from './transform.js';

export interface Cells {
  word(buffer: BufferId, address: number): Felt;
  get(region: SteppedRegion, column: number, row: number): Felt;
  set(region: SteppedRegion, column: number, row: number, value: Felt): void;
}

function getRow(cells: Cells, region: SteppedRegion, row: number, first = 0, count = region.columns): Felt[] {
  return range(count).map((column) => cells.get(region, first + column, row));
}

function setRow(cells: Cells, region: SteppedRegion, row: number, values: readonly Felt[], first = 0): void {
  values.forEach((value, column) => cells.set(region, first + column, row, value));
}

function fill(cells: Cells, target: SteppedRegion, value: (column: number, row: number) => Felt): void {
  for (const column of range(target.columns)) {
    for (const row of range(target.rows)) cells.set(target, column, row, value(column, row));
  }
}

function mapColumns(cells: Cells, source: SteppedRegion, target: SteppedRegion, map: (words: Felt[]) => Felt[]): void {
  for (const column of range(source.columns)) {
    const mapped = map(range(source.rows).map((row) => cells.get(source, column, row)));
    mapped.forEach((value, row) => cells.set(target, column, row, value));
  }
}

/** The meaning of each kernel, in plain BigInt. Wasm and WGSL must equal it exactly. */
export const referenceKernels: { [Name in KernelName]: (cells: Cells, call: Kernels[Name]) => void } = {
  clear: (cells, { target }) => fill(cells, target, () => 0n),

  copy: (cells, { source, target }) => fill(cells, target, (column, row) => cells.get(source, column, row)),

  gather: (cells, { source, addresses, target }) =>
    fill(cells, target, (_, row) => cells.word(source, Number(cells.get(addresses, 0, row)))),

  addScaled: (cells, { source, target, factor }) =>
    fill(
      cells,
      target,
      (column, row) => (cells.get(target, column, row) + factor * cells.get(source, column, row)) % P,
    ),

  powers(cells, { target, words, starts, ratios }) {
    for (let first = 0; first < target.columns; first += words) {
      const element = (list: readonly Felt[]): XFelt =>
        words === 1 ? extension.lift(list[first]) : extensionAt(list, first);
      let value = element(starts);
      for (const row of range(target.rows)) {
        setRow(cells, target, row, value.slice(0, words), first);
        value = extension.mul(value, element(ratios));
      }
    }
  },

  evaluate: (cells, { source, target, offset }) =>
    mapColumns(cells, source, target, (coefficients) => evaluateOnCoset(coefficients, target.rows, offset)),

  interpolate: (cells, { source, target, offset }) =>
    mapColumns(cells, source, target, (values) => interpolateOnCoset(values, offset)),

  absorb(cells, { source, state, first, last }) {
    for (const row of range(source.rows)) {
      const words = getRow(cells, source, row);
      if (last) words.push(1n, ...range(9 - (words.length % 10)).map(() => 0n));
      let sponge = [...range(10).map(() => 0n), ...(first ? range(6).map(() => 0n) : getRow(cells, state, row))];
      for (let at = 0; at < words.length; at += 10) {
        sponge = referencePermutation([...words.slice(at, at + 10), ...sponge.slice(10)]);
      }
      setRow(cells, state, row, last ? sponge.slice(0, 5) : sponge.slice(10));
    }
  },

  merkle(cells, { nodes }) {
    for (let node = nodes.rows / 2 - 1; node >= 1; node--) {
      const children = [...getRow(cells, nodes, 2 * node), ...getRow(cells, nodes, 2 * node + 1)];
      setRow(cells, nodes, node, referencePermutation([...children, ...range(6).map(() => 1n)]).slice(0, 5));
    }
  },

  circuit(cells, { code, codeLength, constants, inputs, outputs }) {
    const packed = BigUint64Array.from(range(code.rows), (row) => cells.get(code, 0, row));
    const instructions = new Uint32Array(packed.buffer, 0, codeLength);
    for (const row of range(outputs.rows)) {
      interpretRow(instructions, {
        constant: (index) => cells.get(constants, 0, index),
        input: (column, rowOffset) => cells.get(inputs, column, row + rowOffset),
        store: (column, value) => cells.set(outputs, column, row, value),
      });
    }
  },

  scan(cells, { steps, carry, target }) {
    for (const index of range(target.columns / 3)) {
      const [ownCarry, ownTarget] = [carry, target].map((region) => sliceColumns(region, 3 * index, 3));
      let value = extensionAt(getRow(cells, ownCarry, 0), 0);
      for (const row of range(target.rows)) {
        setRow(cells, ownTarget, row, value);
        const step = getRow(cells, steps, row, 6 * index, 6);
        value = extension.add(extension.mul(extensionAt(step, 0), value), extensionAt(step, 3));
      }
      setRow(cells, ownCarry, 0, value);
    }
  },

  dot: (cells, { left, right, target }) =>
    fill(cells, target, (k, c) => {
      const products = range(left.rows).map((row) => cells.get(left, c, row) * cells.get(right, k, row));
      return products.reduce((sum, product) => sum + product, cells.get(target, k, c)) % P;
    }),

  fold(cells, { low, high, target, challenge, start, cosetRatio, rowRatio }) {
    const half = base.inverse(2n);
    for (const coset of range(target.columns / 3)) {
      let inversePoint = base.mul(start, base.pow(cosetRatio, coset));
      for (const row of range(target.rows)) {
        const [a, b] = [low, high].map((region) => extensionAt(getRow(cells, region, row, 3 * coset, 3), 0));
        const odd = extension.scale(extension.mul(challenge, extension.sub(a, b)), inversePoint);
        setRow(cells, target, row, extension.scale(extension.add(extension.add(a, b), odd), half), 3 * coset);
        inversePoint = base.mul(inversePoint, rowRatio);
      }
    }
  },
};
