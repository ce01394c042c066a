import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import type { CircuitBuilder, Wire } from './circuit.js';
import { compile, type CompiledCircuit } from './compile.js';
import { simplify } from './compiler/simplify.js';
import { readConstraints, type WiresByKind } from './constraints.js';
import { CHALLENGES, CONSTRAINT_COUNT, CONSTRAINT_KINDS, DOMAIN_COLUMN, type ConstraintKind } from './layout.js';

/**
 * For each part of the quotient, the K for which it has fewer than K·N + 4h coefficients. A constraint of degree d has a
 * quotient of degree at most d·(N + h − 1) − z, for a zerofier of degree z. That is N − 1 or more, except in the first and
 * the last row. The four constraints of degree 4 on those rows are the second part, and read few columns.
 */
export const QUOTIENT_LENGTHS = [3, 4] as const;

const LAST_POINT = CHALLENGES + CONSTRAINT_COUNT;
const ZEROFIER_INVERSE = LAST_POINT + 1;
const MAX_DEGREE = 4;

let parts: readonly CompiledCircuit[] | undefined;

/** What a part's `constants` takes: `lastPoint` is ω⁻¹, and `zerofierInverse` is 1/(x^N − 1) on the coset. */
export function quotientChallenges(
  challenges: readonly XFelt[],
  weights: readonly XFelt[],
  lastPoint: Felt,
  zerofierInverse: Felt,
): (XFelt | Felt)[] {
  return [...challenges, ...weights, lastPoint, zerofierInverse];
}

/** The parts whose sum is the quotient. Each reads `DOMAIN_COLUMN`, takes `quotientChallenges`, and writes three words. */
export function quotientParts(): readonly CompiledCircuit[] {
  if (parts) return parts;
  const { builder, constraints } = readConstraints();
  const isLong = (kind: ConstraintKind, wire: Wire): boolean =>
    (kind === 'initial' || kind === 'terminal') && builder.degrees[wire] === MAX_DEGREE;
  return (parts = [false, true].map((long) =>
    compile(builder, [quotient(builder, constraints, (kind, wire) => isLong(kind, wire) === long)]),
  ));
}

function quotient(
  builder: CircuitBuilder,
  constraints: WiresByKind,
  takes: (kind: ConstraintKind, wire: Wire) => boolean,
): Wire {
  let nextWeight = CHALLENGES;
  const sums = CONSTRAINT_KINDS.map((kind) =>
    constraints[kind].reduce((sum, wire) => {
      const weight = builder.challenge(nextWeight++);
      return takes(kind, wire) ? builder.add(sum, builder.mul(weight, wire)) : sum;
    }, builder.zero),
  );
  const [initial, consistency, transition, terminal] = simplify(builder, sums);

  const x = builder.input(DOMAIN_COLUMN, 1, 'current');
  const fromFirst = builder.sub(x, builder.one);
  const fromLast = builder.sub(x, builder.challenge(LAST_POINT, 1));
  const everywhere = builder.add(builder.mul(transition, fromLast), consistency);
  // initial/(x − 1) + terminal/(x − ω⁻¹), with one inversion.
  const atEnds = builder.add(builder.mul(initial, fromLast), builder.mul(terminal, fromFirst));
  return builder.add(
    builder.mul(everywhere, builder.challenge(ZEROFIER_INVERSE, 1)),
    builder.mul(atEnds, builder.inverse(builder.mul(fromFirst, fromLast))),
  );
}
