import { CircuitBuilder, type Wire } from '../../../air/circuit.js';
import { compile } from '../../../air/compile.js';
import { blockOf, fillBlock, readable } from '../../../streaming/in-place.js';
import { bind, type BoundCircuit } from '../../../streaming/row-pass.js';
import { range, splitEvenly, type Run } from '../../../math/runs.js';
import type { Matrix } from '../../../streaming/matrix.js';
import type { Workspace } from '../../../streaming/workspace.js';
import { base, type Felt } from '../../../math/field.js';
import { columnOf, cosetBasis, valueAt, type QuotientDomain, type SmallCoset } from './domain.js';

/** The segments have room for this many blocks of N coefficients of the quotient. */
export const COEFFICIENT_BLOCKS = 8;

/** Replaces each whole coset's values by the part's remainder modulo X^N − offset^N. */
export function interpolateRemainders(workspace: Workspace, domain: QuotientDomain, values: Matrix): Promise<void> {
  const offsets = domain.cosets.flatMap((count) => domain.offsets.slice(0, count));
  return workspace.each(wordRuns(workspace, values, values.rows), async (run, feeder) => {
    const block = blockOf(run, values.rows);
    const source = await readable(feeder, values, block, 'input');
    await fillBlock(feeder, { matrix: values, block, standIn: 'output', reading: source }, (target) =>
      feeder.run({ kernel: 'interpolate', source, target, offset: offsets[Math.floor(run.first / 3)] }),
    );
  });
}

/** Jobs of one word column, or of an extension column's three where there is one worker and they fit its buffers. */
function wordRuns(workspace: Workspace, matrix: Matrix, rows: number): Run[] {
  const fit = (['input', 'output', 'state'] as const).every((buffer) => workspace.capacity(buffer, rows) >= 3);
  return splitEvenly(matrix.columns, workspace.workers === 1 && fit ? 3 : 1);
}

/** The coefficients of each part's tail (see `cosetBasis`), from its values in the even rows of `onSmallCoset`. */
export async function interpolateTails(
  workspace: Workspace,
  domain: QuotientDomain,
  { offset, points }: SmallCoset,
  remainders: Matrix,
  onSmallCoset: Matrix,
): Promise<Matrix> {
  const tails = workspace.matrix('the tails of the quotient', onSmallCoset.columns, points, Infinity);
  const level = base.pow(offset, domain.rows);
  await workspace.each(wordRuns(workspace, tails, domain.rows), async ({ first: column, count }, feeder) => {
    const [part, word] = [Math.floor(column / 3), column % 3];
    const { lagrange, zerofier } = cosetBasis(domain, part);
    const scale = base.inverse(valueAt(zerofier, level));
    const [term, sum] = [feeder.region('output', count, points), feeder.region('state', count, points)];
    const addTerm = (factor: Felt): void =>
      feeder.run({ kernel: 'addScaled', source: term, target: sum, factor: base.mul(factor, scale) });

    feeder.run({ kernel: 'clear', target: sum });
    const pairs = await readable(feeder, onSmallCoset, blockOf({ first: column, count }, onSmallCoset.rows), 'input');
    feeder.run({ kernel: 'copy', source: { ...pairs, rows: points, step: 2 }, target: term });
    addTerm(1n);
    for (const [coset, polynomial] of lagrange.entries()) {
      const block = blockOf({ first: columnOf(domain, part, coset) + word, count }, remainders.rows);
      const source = await readable(feeder, remainders, block, 'input');
      feeder.run({ kernel: 'evaluate', source, target: term, offset });
      addTerm(base.neg(valueAt(polynomial, level)));
    }
    feeder.run({ kernel: 'interpolate', source: sum, target: term, offset });
    await tails.save(feeder, term, { column, row: 0 });
  });
  return tails;
}

/**
 * Reads row i of the remainders and then of the tails, if any. Output w·COEFFICIENT_BLOCKS + k is word w of the
 * quotient's coefficient i + kN.
 */
export function recombination(domain: QuotientDomain): BoundCircuit {
  const builder = new CircuitBuilder();
  const sums: Wire[] = range(3 * COEFFICIENT_BLOCKS).map(() => builder.zero);
  const add = (column: number, factors: readonly Felt[]): void =>
    factors.forEach((factor, k) => {
      for (const word of range(3)) {
        const at = word * COEFFICIENT_BLOCKS + k;
        sums[at] = builder.add(
          sums[at],
          builder.mul(builder.constant(factor), builder.input(column + word, 1, 'current')),
        );
      }
    });
  for (const part of domain.cosets.keys()) {
    const { lagrange, zerofier } = cosetBasis(domain, part);
    lagrange.forEach((polynomial, coset) => add(columnOf(domain, part, coset), polynomial));
    if (domain.small) add(columnOf(domain, domain.cosets.length, part), zerofier);
  }
  return bind(compile(builder, sums));
}
