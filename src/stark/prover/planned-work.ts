// The work of each stage, in the unit of `workOf`, from the sizes of the tables and circuits and from the plan.
// test/prover/progress.test.ts holds it to the calls that the devices get.
import { CONSTRAINED_AUX_COLUMNS, DOMAIN_COLUMN, MAIN_COLUMNS } from '../../air/layout.js';
import { proverCircuits } from '../../air/prover-circuits.js';
import { circuitWork, dotWork, permutationWork, transformWork } from '../../backend/kernel-work.js';
import { RATE } from '../../hash/tip5-constants.js';
import { range } from '../../math/runs.js';
import { mainColumnsForAux } from '../../tables/master/aux-table.js';
import { weightedSumCodeLength } from '../../tables/master/weighted-sums.js';
import { RANDOMIZED_SEGMENTS, type Parameters } from '../parameters.js';
import { COMBINATION_COLUMNS, DEEP_CODE_LENGTH } from './deep.js';
import type { ProofPlan } from './proof-plan.js';
import { quotientSizes } from './quotient/domain.js';
import type { StageName } from './stages.js';

/** Word columns, and the number of coefficients in each. */
type Polynomials = readonly [columns: number, coefficients: number];

export function plannedWork(parameters: Parameters, plan: ProofPlan): Record<StageName, number> {
  const { traceLength: n, traceRandomizers, friLength, friRounds, collinearityChecks: queries } = parameters;
  const main: Polynomials = [MAIN_COLUMNS, n + traceRandomizers];
  const aux: Polynomials = [3 * CONSTRAINED_AUX_COLUMNS, n + traceRandomizers];
  const batch: Polynomials = [3, 2 * n];
  const segments: Polynomials = [3 * RANDOMIZED_SEGMENTS, 2 * n];

  const extension = ([columns, coefficients]: Polynomials): number =>
    plan.cosets * transformWork(columns, friLength / plan.cosets, coefficients);
  // A row takes a permutation for each full block of its words, one for the padded rest, and one in the tree.
  const commitment = (...parts: Polynomials[]): number =>
    sum(parts, extension) + permutationWork(friLength * (Math.floor(sum(parts, ([columns]) => columns) / RATE) + 2));
  const valuesAt = (pointWords: number, ...parts: Polynomials[]): number =>
    sum(parts, ([columns, coefficients]) => dotWork(columns, pointWords, coefficients));
  const weightedSum = ([columns, coefficients]: Polynomials): number =>
    circuitWork(weightedSumCodeLength(columns), coefficients);

  const { mainLowering, auxLowering, auxRecurrences } = proverCircuits();
  const auxCircuits = [auxLowering.circuit, ...auxRecurrences.map(({ step }) => step)];
  const auxTransforms = aux[0] + batch[0] + (plan.inPlace ? 2 * mainColumnsForAux().length : 0);
  const uncachedQueries = queries * (1 - plan.cachedCosets / plan.cosets);
  return {
    'main table': circuitWork(mainLowering.circuit.code.length, n) + transformWork(MAIN_COLUMNS, n),
    'main commitment': commitment(main),
    'aux table': sum(auxCircuits, ({ code }) => circuitWork(code.length, n)) + transformWork(auxTransforms, n),
    'aux commitment': commitment(aux, batch),
    quotient: quotientWork(parameters, plan),
    'quotient commitment': commitment(segments),
    'out-of-domain rows': valuesAt(2 * 3, main, aux) + valuesAt(4 * 3, batch, segments),
    DEEP:
      sum([main, aux, batch, segments, segments], weightedSum) +
      extension([COMBINATION_COLUMNS, 2 * n]) +
      circuitWork(DEEP_CODE_LENGTH, friLength),
    FRI: sum(range(Math.max(1, friRounds)), (round) => permutationWork(friLength / 2 ** round)),
    openings: valuesAt(uncachedQueries, main, aux) + valuesAt(queries, batch, segments),
  };
}

function quotientWork(parameters: Parameters, { cachedCosets, inPlace }: ProofPlan): number {
  const { traceLength: n, traceRandomizers } = parameters;
  const { cosets, smallPoints } = quotientSizes(parameters);
  const parts = proverCircuits().quotientParts.map((circuit, part) => ({ ...circuit, cosets: cosets[part] }));
  const constraints = sum(parts, ({ code, cosets }) => circuitWork(code.length, cosets * n + 2 * smallPoints));
  // On a coset that is not cached, each column that a part reads is evaluated, and, if in place, interpolated again.
  const evaluatedColumns = sum(range(Math.max(...cosets)).slice(cachedCosets), (coset) => {
    return new Set(parts.flatMap(({ inputs, cosets }) => (coset < cosets ? inputs : []))).size;
  });
  const interpolatedColumns = sum(cosets, (count) => 3 * count) + (inPlace ? evaluatedColumns : 0);
  const smallCoset = smallPoints > 0 ? transformWork(2 * DOMAIN_COLUMN, smallPoints, n + traceRandomizers) : 0;
  return constraints + transformWork(evaluatedColumns + interpolatedColumns, n) + smallCoset;
}

function sum<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((total, item) => total + measure(item), 0);
}
