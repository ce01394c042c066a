import { evaluateConstraints } from '../../air/evaluate.js';
import { CONSTRAINT_KINDS, type ConstraintKind } from '../../air/layout.js';
import { extension, extensionElements, type XFelt } from '../../math/extension.js';
import { base, rootOfUnity } from '../../math/field.js';
import { ZETA, type OutOfDomainRows } from '../out-of-domain.js';
import type { Parameters } from '../parameters.js';
import { reject } from '../rejection.js';

const { add, sub, mul, inverse, one, zero } = extension;

export interface QuotientCheck {
  readonly parameters: Parameters;
  readonly challenges: readonly XFelt[];
  readonly weights: readonly XFelt[];
  readonly point: XFelt;
  readonly rows: OutOfDomainRows;
}

export function checkQuotient(check: QuotientCheck): void {
  const { point, rows } = check;
  const fromSegments = add(horner(rows.lowSegments, point), horner(rows.highSegments, extension.scale(point, ZETA)));
  if (!extension.equals(quotientFromConstraints(check), fromSegments)) {
    reject(
      'constraints-unsatisfied',
      'the constraints do not hold at the sampled point; it may be a proof of another claim, or for other security options',
    );
  }
}

/** The weighted sum of the constraints, each divided by the polynomial that vanishes on the rows where it applies. */
export function quotientFromConstraints({ parameters, challenges, weights, point, rows }: QuotientCheck): XFelt {
  const [main, aux, nextMain, nextAux] = [rows.main, rows.aux, rows.nextMain, rows.nextAux].map(extensionElements);
  const constraints = evaluateConstraints(main, aux, nextMain, nextAux, challenges);

  const lastRow = sub(point, extension.lift(base.inverse(rootOfUnity(parameters.traceLength))));
  const overAllRows = inverse(sub(extension.pow(point, parameters.traceLength), one));
  const overZerofier: Record<ConstraintKind, XFelt> = {
    initial: inverse(sub(point, one)),
    consistency: overAllRows,
    transition: mul(overAllRows, lastRow),
    terminal: inverse(lastRow),
  };

  let next = 0;
  return CONSTRAINT_KINDS.map((kind) => {
    const weighted = constraints[kind].reduce((sum, value) => add(sum, mul(weights[next++], value)), zero);
    return mul(weighted, overZerofier[kind]);
  }).reduce(add);
}

function horner(coefficients: BigUint64Array, point: XFelt): XFelt {
  return extensionElements(coefficients).reduceRight((sum, coefficient) => add(mul(sum, point), coefficient));
}
