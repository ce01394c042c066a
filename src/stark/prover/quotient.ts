import { CircuitBuilder, type Wire } from '../../air/circuit.js';
import { compile } from '../../air/compile.js';
import { DOMAIN_COLUMN, MAIN_COLUMNS } from '../../air/layout.js';
import { quotientChallenges, quotientParts } from '../../air/quotient.js';
import { sliceColumns } from '../../backend/kernels.js';
import { JoinedSource } from '../../backend/streaming/joined-table.js';
import { bind, runOnRows, saveTo, type BoundCircuit } from '../../backend/streaming/row-pass.js';
import { range } from '../../backend/streaming/runs.js';
import { geometricColumn, hostColumns, zeroExtended, type Table } from '../../backend/streaming/table.js';
import type { Workspace } from '../../backend/streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';
import { base, rootOfUnity, type Felt } from '../../math/field.js';
import type { CosetCache } from '../../tables/master/coset-cache.js';
import type { PolynomialTable } from '../../tables/master/polynomial-table.js';
import { randomExtensionColumn, STREAM } from '../../tables/master/randomness.js';
import { cosetOffset, type CosetLayout } from '../../tables/master/row-hashes.js';
import { ZETA } from '../out-of-domain.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS, type Parameters } from '../parameters.js';

/** The quotient has fewer than 8N coefficients. */
const MOST_COSETS = 8;

interface QuotientInput {
  readonly parameters: Parameters;
  readonly main: PolynomialTable;
  readonly aux: PolynomialTable;
  readonly layout: CosetLayout;
  /** Side by side, they have the columns of both tables. */
  readonly caches: readonly CosetCache[];
  readonly challenges: readonly XFelt[];
  readonly weights: readonly XFelt[];
  readonly seed: Uint8Array;
}

/** One part of the quotient on one of the `cosets` cosets that determine that part. */
interface QuotientCoset {
  readonly offset: Felt;
  readonly cosets: number;
}

/** The coefficients of the five randomized segments: 15 word columns of 2N rows. The tables keep only coefficients. */
export async function buildQuotientSegments(workspace: Workspace, input: QuotientInput): Promise<Table> {
  const { parameters, main, aux, seed } = input;
  const restoring = main.values === main.coefficients ? 0.08 : 0;
  const { values, cosets } = await evaluateQuotient(workspace.part(0.98 - restoring), input);
  await main.dropValues(workspace.part(0.6 * restoring));
  await aux.dropValues(workspace.part(0.4 * restoring));

  const segments = workspace.table('the quotient segments', 3 * RANDOMIZED_SEGMENTS, 2 * parameters.traceLength);
  await interpolateCosets(workspace.part(0.01), values, cosets);
  await splitIntoSegments(workspace.part(0.005), values, cosets, segments);
  await randomizeSegments(workspace.part(0.005), segments, parameters, seed);
  await workspace.finish();
  values.free();
  return segments;
}

/** One extension column for each coset of each part. */
async function evaluateQuotient(
  workspace: Workspace,
  { parameters, main, aux, layout, caches, challenges, weights }: QuotientInput,
): Promise<{ values: Table; cosets: QuotientCoset[] }> {
  const rows = parameters.traceLength;
  const parts = quotientParts(rows, parameters.traceRandomizers);
  const values = workspace.table('the quotient', 3 * parts.reduce((sum, part) => sum + part.cosets, 0), rows);
  const totalWork = parts.reduce((sum, part) => sum + part.cosets * part.circuit.inputs.length, 0);
  const generator = rootOfUnity(rows);
  const done: QuotientCoset[] = [];
  for (const { cosets, circuit } of parts) {
    const mainInputs = circuit.inputs.filter((column) => column < MAIN_COLUMNS);
    const auxInputs = circuit.inputs
      .filter((column) => column >= MAIN_COLUMNS && column < DOMAIN_COLUMN)
      .map((column) => column - MAIN_COLUMNS);
    for (const coset of range(cosets)) {
      const offset = cosetOffset({ length: cosets * rows, cosets }, coset);
      let tables = caches.flatMap((cache) => cache.get((coset * layout.cosets) / cosets) ?? []);
      const evaluating = tables.length > 0 ? 0 : 0.4;
      if (evaluating > 0) {
        await main.evaluateOn(workspace.part((evaluating * mainInputs.length) / totalWork), offset, mainInputs);
        await aux.evaluateOn(workspace.part((evaluating * auxInputs.length) / totalWork), offset, auxInputs);
        tables = [main.values, aux.values];
      }
      const zerofierInverse = base.inverse(base.sub(base.pow(offset, rows), 1n));
      await runOnRows(workspace.part(((1 - evaluating) * circuit.inputs.length) / totalWork), {
        circuit: bind(circuit, quotientChallenges(challenges, weights, base.inverse(generator), zerofierInverse)),
        source: new JoinedSource([...tables, geometricColumn(offset, generator, rows)]),
        sink: saveTo(values, 3 * done.length),
      });
      done.push({ offset, cosets });
    }
  }
  return { values, cosets: done };
}

/** Replaces each coset's values by the part's remainder modulo X^N − offset^N. */
function interpolateCosets(workspace: Workspace, values: Table, cosets: readonly QuotientCoset[]): Promise<void> {
  return workspace.each(range(values.columns), async (column, lane) => {
    const [source, target] = [lane.region('input', 1, values.rows), lane.region('output', 1, values.rows)];
    await values.load(lane, { column, row: 0 }, source);
    lane.run({ kernel: 'interpolate', source, target, offset: cosets[Math.floor(column / 3)].offset });
    await values.save(lane, target, { column, row: 0 });
  });
}

/**
 * Row i of a remainder is Σₖ q[i + kN]·cᵏ for c = offset^N. Over K cosets the c are a coset of the K-th roots of unity,
 * so q[i + kN] is the mean of row i times c⁻ᵏ. The outputs are these sums over all parts, for each k.
 */
function recombination(cosets: readonly QuotientCoset[], rows: number): BoundCircuit {
  const builder = new CircuitBuilder();
  const sums: Wire[] = range(MOST_COSETS).map(() => builder.lift(builder.zero));
  cosets.forEach(({ offset, cosets: count }, index) => {
    const inverse = base.inverse(base.pow(offset, rows));
    for (const k of range(count)) {
      const factor = builder.constant(base.mul(base.pow(inverse, k), base.inverse(BigInt(count))));
      sums[k] = builder.add(sums[k], builder.mul(factor, builder.input(3 * index, 3, 'current')));
    }
  });
  return bind(compile(builder, sums));
}

/** Coefficient t of segment m is q[4t + m]. */
function splitIntoSegments(
  workspace: Workspace,
  remainders: Table,
  cosets: readonly QuotientCoset[],
  segments: Table,
): Promise<void> {
  return runOnRows(workspace, {
    circuit: recombination(cosets, remainders.rows),
    source: remainders,
    leastBlockRows: QUOTIENT_SEGMENTS * workspace.segmentRows,
    async sink(lane, outputs, firstRow) {
      const rows = outputs.rows / QUOTIENT_SEGMENTS;
      const split = lane.region('input', 3 * QUOTIENT_SEGMENTS, rows);
      for (const k of range(MOST_COSETS)) {
        const { offset, ...column } = sliceColumns(outputs, 3 * k, 3);
        for (const segment of range(QUOTIENT_SEGMENTS)) {
          const source = { ...column, offset: offset + segment, rows, step: QUOTIENT_SEGMENTS };
          lane.run({ kernel: 'copy', source, target: sliceColumns(split, 3 * segment, 3) });
        }
        await segments.save(lane, split, { column: 0, row: (firstRow + k * remainders.rows) / QUOTIENT_SEGMENTS });
      }
    },
  });
}

/** s₄ is random, and sᵢ(X) = qᵢ(X) − ζⁱ·sᵢ₊₁(ζ⁴X). Coefficient t of s(ζ⁴X) is that of s times ζ⁴ᵗ. */
async function randomizeSegments(
  workspace: Workspace,
  segments: Table,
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
