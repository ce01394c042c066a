import { CircuitBuilder, type Wire } from '../../../air/circuit.js';
import { compile } from '../../../air/compile.js';
import { bind, type BoundCircuit } from '../../../backend/streaming/row-pass.js';
import { range } from '../../../backend/streaming/runs.js';
import type { Table } from '../../../backend/streaming/table.js';
import type { Workspace } from '../../../backend/streaming/workspace.js';
import { base, type Felt } from '../../../math/field.js';
import { columnOf, cosetBasis, valueAt, type QuotientDomain, type SmallCoset } from './domain.js';

/** The segments have room for 8N coefficients. */
export const COEFFICIENT_BLOCKS = 8;

/** Replaces each whole coset's values by the part's remainder modulo X^N − offset^N. */
export function interpolateRemainders(workspace: Workspace, domain: QuotientDomain, values: Table): Promise<void> {
  const offsets = domain.cosets.flatMap((count) => domain.offsets.slice(0, count));
  return workspace.each(range(values.columns), async (column, lane) => {
    const [source, target] = [lane.region('input', 1, values.rows), lane.region('output', 1, values.rows)];
    await values.load(lane, { column, row: 0 }, source);
    lane.run({ kernel: 'interpolate', source, target, offset: offsets[Math.floor(column / 3)] });
    await values.save(lane, target, { column, row: 0 });
  });
}

/** The coefficients of each part's tail (see `cosetBasis`), from its values in the even rows of `onSmallCoset`. */
export async function interpolateTails(
  workspace: Workspace,
  domain: QuotientDomain,
  { offset, points }: SmallCoset,
  remainders: Table,
  onSmallCoset: Table,
): Promise<Table> {
  const tails = workspace.table('the tails of the quotient', onSmallCoset.columns, points, Infinity);
  const level = base.pow(offset, domain.rows);
  await workspace.each(range(tails.columns), async (column, lane) => {
    const [part, word] = [Math.floor(column / 3), column % 3];
    const { lagrange, zerofier } = cosetBasis(domain, part);
    const scale = base.inverse(valueAt(zerofier, level));
    const [term, sum] = [lane.region('output', 1, points), lane.region('state', 1, points)];
    const addTerm = (factor: Felt): void =>
      lane.run({ kernel: 'addScaled', source: term, target: sum, factor: base.mul(factor, scale) });

    lane.run({ kernel: 'clear', target: sum });
    const pairs = lane.region('input', 1, onSmallCoset.rows);
    await onSmallCoset.load(lane, { column, row: 0 }, pairs);
    lane.run({ kernel: 'copy', source: { ...pairs, rows: points, step: 2 }, target: term });
    addTerm(1n);
    for (const [coset, polynomial] of lagrange.entries()) {
      const source = lane.region('input', 1, remainders.rows);
      await remainders.load(lane, { column: columnOf(domain, part, coset) + word, row: 0 }, source);
      lane.run({ kernel: 'evaluate', source, target: term, offset });
      addTerm(base.neg(valueAt(polynomial, level)));
    }
    lane.run({ kernel: 'interpolate', source: sum, target: term, offset });
    await tails.save(lane, term, { column, row: 0 });
  });
  return tails;
}

/** Reads row i of the remainders and then of the tails, if any. Output k is the quotient's coefficient i + kN. */
export function recombination(domain: QuotientDomain): BoundCircuit {
  const builder = new CircuitBuilder();
  const sums: Wire[] = range(COEFFICIENT_BLOCKS).map(() => builder.lift(builder.zero));
  const add = (column: number, factors: readonly Felt[]): void =>
    factors.forEach((factor, k) => {
      sums[k] = builder.add(sums[k], builder.mul(builder.constant(factor), builder.input(column, 3, 'current')));
    });
  for (const part of domain.cosets.keys()) {
    const { lagrange, zerofier } = cosetBasis(domain, part);
    lagrange.forEach((polynomial, coset) => add(columnOf(domain, part, coset), polynomial));
    if (domain.small) add(columnOf(domain, domain.cosets.length, part), zerofier);
  }
  return bind(compile(builder, sums));
}
