import { CircuitBuilder } from '../../air/circuit.js';
import { compile } from '../../air/compile.js';
import { sliceColumns } from '../../backend/kernels.js';
import { blockOf, fillBlock } from '../../streaming/in-place.js';
import { JoinedSource } from '../../streaming/joined-matrix.js';
import { bind, type BoundCircuit } from '../../streaming/row-pass.js';
import { range } from '../../math/runs.js';
import { geometricColumn, zeroExtended, type Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { extension, type XFelt } from '../../math/extension.js';
import { rootOfUnity } from '../../math/field.js';
import { columnEvaluator, cosetOffset, type CosetLayout } from '../../tables/commitment/row-hashes.js';
import { sumColumns } from '../../tables/master/weighted-sums.js';
import { combineOutOfDomainRows, type OutOfDomainPoints, type OutOfDomainRows } from '../out-of-domain.js';
import { wordWeights, type CombinationWeights } from '../weights.js';
import type { CommittedPolynomials } from './openings.js';

/** The word columns of t, p and r (see `CombinationWeights`). The point x follows them. */
export const COMBINATION_COLUMNS = 9;

/** About the length of `deepQuotient`'s bytecode. Progress is planned before that is compiled. */
export const DEEP_CODE_LENGTH = 600;

interface DeepInput {
  readonly polynomials: CommittedPolynomials;
  readonly points: OutOfDomainPoints;
  readonly rows: OutOfDomainRows;
  readonly weights: CombinationWeights;
  readonly layout: CosetLayout;
}

/** The codeword that FRI tests. Columns are combined as coefficients, so only three polynomials are extended. */
export async function buildDeepCodeword(workspace: Workspace, input: DeepInput): Promise<Matrix> {
  const { polynomials, points, rows: outOfDomainRows, weights, layout } = input;
  const combinations = await combine(workspace, polynomials, weights);
  const circuit = deepQuotient(points, combineOutOfDomainRows(outOfDomainRows, weights), weights.deep);
  const rows = layout.length / layout.cosets;
  const codeword = workspace.matrix('the DEEP codeword', 3 * layout.cosets, rows);
  await workspace.each(range(layout.cosets), async (coset, feeder) => {
    const offset = cosetOffset(layout, coset);
    const inputs = feeder.region('output', COMBINATION_COLUMNS + 1, rows);
    await columnEvaluator(feeder, [combinations])(0, sliceColumns(inputs, 0, COMBINATION_COLUMNS), offset);
    const domain = geometricColumn(offset, rootOfUnity(rows), rows);
    await domain.load(feeder, { column: 0, row: 0 }, sliceColumns(inputs, COMBINATION_COLUMNS, 1));
    const block = blockOf({ first: 3 * coset, count: 3 }, rows);
    await fillBlock(feeder, { matrix: codeword, block, standIn: 'state' }, (outputs) =>
      feeder.runCode(circuit, inputs, outputs),
    );
  });
  combinations.free();
  return codeword;
}

async function combine(
  workspace: Workspace,
  { short, long }: CommittedPolynomials,
  { main, aux, segments }: CombinationWeights,
): Promise<Matrix> {
  const shortWeights = [...main, ...wordWeights(aux.slice(0, -1))];
  const shortSum = await sumColumns(workspace, short, [{ first: 0, weights: shortWeights }]);
  // Extension columns 0 and 1 are that sum and the batch randomizer; the segments start at 2.
  const combinations = await sumColumns(workspace, new JoinedSource([zeroExtended(shortSum, long.rows), long]), [
    { first: 0, weights: wordWeights([extension.one, ...aux.slice(-1)]) },
    { first: 3 * 2, weights: wordWeights(segments.slice(0, -1)) },
    { first: 3 * 3, weights: wordWeights(segments.slice(1)) },
  ]);
  shortSum.free();
  return combinations;
}

/** Σ weights[k]·(fₖ − values[k])/(x − points[k]), as one fraction, so that a row takes one inversion. */
function deepQuotient(points: readonly XFelt[], values: readonly XFelt[], weights: readonly XFelt[]): BoundCircuit {
  const builder = new CircuitBuilder();
  const x = builder.input(COMBINATION_COLUMNS, 1, 'current');
  let [numerator, denominator] = [builder.zero, builder.one];
  [0, 0, 1, 2].forEach((combination, k) => {
    const [point, value, weight] = range(3).map((index) => builder.challenge(3 * k + index));
    const above = builder.mul(weight, builder.sub(builder.input(3 * combination, 3, 'current'), value));
    const below = builder.sub(x, point);
    numerator = builder.add(builder.mul(numerator, below), builder.mul(above, denominator));
    denominator = builder.mul(denominator, below);
  });
  return bind(
    compile(builder, [builder.mul(numerator, builder.inverse(denominator))]),
    points.flatMap((point, k) => [point, values[k], weights[k]]),
  );
}
