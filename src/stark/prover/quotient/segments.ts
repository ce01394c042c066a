import { CircuitBuilder } from '../../../air/circuit.js';
import { compile } from '../../../air/compile.js';
import { sliceColumns, sliceRows } from '../../../backend/kernels.js';
import { JoinedSource } from '../../../streaming/joined-matrix.js';
import { bind, runOnRows, saveTo } from '../../../streaming/row-pass.js';
import { range } from '../../../math/runs.js';
import {
  geometricColumn,
  hostColumns,
  zeroExtended,
  type ColumnSource,
  type Matrix,
} from '../../../streaming/matrix.js';
import type { Workspace } from '../../../streaming/workspace.js';
import { base } from '../../../math/field.js';
import { randomExtensionColumn, STREAM } from '../../../tables/master/randomness.js';
import { ZETA } from '../../out-of-domain.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS, type Parameters } from '../../parameters.js';
import { quotientDomain, type QuotientDomain } from './domain.js';
import { evaluateOnSmallCoset, evaluateOnWholeCosets, type ConstrainedTables } from './evaluation.js';
import { COEFFICIENT_BLOCKS, interpolateRemainders, interpolateTails, recombination } from './interpolation.js';

interface QuotientInput extends ConstrainedTables {
  readonly parameters: Parameters;
  readonly seed: Uint8Array;
}

/** The coefficients of the five randomized segments: 15 word columns of 2N rows. The tables keep only coefficients. */
export async function buildQuotientSegments(workspace: Workspace, input: QuotientInput): Promise<Matrix> {
  const { parameters, main, aux, seed } = input;
  const domain = quotientDomain(parameters);
  const { small } = domain;
  const onSmallCoset = small && (await evaluateOnSmallCoset(workspace, domain, small, input));
  const values = await evaluateOnWholeCosets(workspace, domain, input);
  await main.dropValues(workspace);
  await aux.dropValues(workspace);

  await interpolateRemainders(workspace, domain, values);
  const tails = small && onSmallCoset && (await interpolateTails(workspace, domain, small, values, onSmallCoset));
  const terms = tails ? new JoinedSource([values, zeroExtended(tails, values.rows)]) : values;
  const segments = workspace.matrix('the quotient segments', 3 * RANDOMIZED_SEGMENTS, 2 * parameters.traceLength);
  await splitIntoSegments(workspace, domain, terms, segments);
  await randomizeSegments(workspace, segments, parameters, seed);
  for (const matrix of [values, onSmallCoset, tails]) matrix?.free();
  return segments;
}

/** Coefficient t of segment m is q[4t + m]. */
function splitIntoSegments(
  workspace: Workspace,
  domain: QuotientDomain,
  terms: ColumnSource,
  segments: Matrix,
): Promise<void> {
  return runOnRows(workspace, {
    circuit: recombination(domain),
    source: terms,
    leastBlockRows: QUOTIENT_SEGMENTS * workspace.segmentRows,
    async sink(feeder, outputs, firstRow) {
      const rows = outputs.rows / QUOTIENT_SEGMENTS;
      const split = feeder.region('input', QUOTIENT_SEGMENTS * outputs.columns, rows);
      for (const segment of range(QUOTIENT_SEGMENTS)) {
        const source = { ...sliceRows(outputs, segment, rows), step: QUOTIENT_SEGMENTS };
        feeder.run({ kernel: 'copy', source, target: sliceColumns(split, segment * outputs.columns, outputs.columns) });
      }
      for (const k of range(COEFFICIENT_BLOCKS)) {
        const block = { ...sliceColumns(split, k, 3 * QUOTIENT_SEGMENTS), stride: COEFFICIENT_BLOCKS * split.stride };
        await segments.save(feeder, block, { column: 0, row: (firstRow + k * domain.rows) / QUOTIENT_SEGMENTS });
      }
    },
  });
}

/** s₄ is random, and sᵢ(X) = qᵢ(X) − ζⁱ·sᵢ₊₁(ζ⁴X). Coefficient t of s(ζ⁴X) is that of s times ζ⁴ᵗ. */
async function randomizeSegments(
  workspace: Workspace,
  segments: Matrix,
  { quotientRandomizers }: Parameters,
  seed: Uint8Array,
): Promise<void> {
  const builder = new CircuitBuilder();
  const scale = builder.input(segments.columns + 3, 1, 'current');
  const randomized = [builder.input(segments.columns, 3, 'current')];
  for (const segment of range(QUOTIENT_SEGMENTS).reverse()) {
    const factor = builder.mul(builder.constant(base.pow(ZETA, segment)), scale);
    randomized.unshift(builder.sub(builder.input(3 * segment, 3, 'current'), builder.mul(factor, randomized[0])));
  }
  const randomizer = randomExtensionColumn(seed, STREAM.quotientRandomizer, quotientRandomizers);
  const source = new JoinedSource([
    segments,
    zeroExtended(hostColumns(randomizer), segments.rows),
    geometricColumn(1n, base.pow(ZETA, QUOTIENT_SEGMENTS), segments.rows),
  ]);
  await runOnRows(workspace, { circuit: bind(compile(builder, randomized)), source, sink: saveTo(segments) });
  for (const column of randomizer) column.fill(0n);
}
